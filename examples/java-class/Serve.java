import java.io.BufferedReader;
import java.io.IOException;
import java.io.InputStreamReader;
import java.io.PrintStream;
import java.util.Arrays;

/** Serves a Java objective to globalts: a JSON array on each line in, a number on each line out. */
public class Serve {
  /**
   * For a GLOBALJ class, put it and global.jar on the class path and write here:
   * return new CustomFunction().evaluate(new org.uszeged.inf.optimization.data.Vector(x));
   */
  static double evaluate(double[] x) {
    return Math.pow(x[0] - 10, 2) * (Math.pow(Math.log(x[0]), 2) + 1)
        + x[1] * x[1] * (Math.sin(x[1]) + 1.1);
  }

  public static void main(String[] args) throws IOException {
    // Whatever the objective prints must not be taken for an answer.
    PrintStream answers = System.out;
    System.setOut(System.err);

    BufferedReader points = new BufferedReader(new InputStreamReader(System.in));
    for (String line = points.readLine(); line != null; line = points.readLine()) {
      String[] coordinates = line.substring(1, line.length() - 1).split(",");
      answers.println(evaluate(Arrays.stream(coordinates).mapToDouble(Double::parseDouble).toArray()));
      answers.flush();
    }
  }
}
