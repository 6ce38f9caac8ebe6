import { z } from 'zod';

export const scrambleParameters = z.object({
  scramble: z
    .boolean()
    .default(true)
    .describe(
      'Randomises the sequence by the seed and keeps it as even. If false, every run gets the textbook sequence.',
    ),
});

export type ScrambleParameters = z.output<typeof scrambleParameters>;
