<?xml version="1.0"?>
<!-- The settings of section 5.3 in "The GLOBAL Optimization Algorithm", under GLOBALJ's names. -->
<Global package="org.uszeged.inf.optimization.algorithm" class="optimizer.global.Global">
  <NewSampleSize type="long">100</NewSampleSize>
  <SampleReducingFactor type="double">0.1</SampleReducingFactor>
  <MaxNumberOfFunctionEvaluations type="long">1000000</MaxNumberOfFunctionEvaluations>
  <LocalOptimizer class="optimizer.local.Unirandi">
    <MaxFunctionEvaluations type="long">10000</MaxFunctionEvaluations>
    <RelativeConvergence type="double">1e-7</RelativeConvergence>
  </LocalOptimizer>
  <Clusterizer class="clustering.GlobalSingleLinkageClusterizer">
    <Alpha type="double">0.2</Alpha>
  </Clusterizer>
</Global>
