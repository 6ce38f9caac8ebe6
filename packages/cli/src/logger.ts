import type { Logger } from '@globalts/core';

export const LOG_LEVELS = ['error', 'warn', 'info', 'debug'];

export async function createLogger(level: string): Promise<Logger> {
  const { createLogger, format, transports } = (await import('winston')).default;
  return createLogger({
    level,
    format: format.printf((entry) => `${entry.level}: ${String(entry.message)}`),
    // eslint-disable-next-line @typescript-eslint/no-unsafe-class-instance-assignment -- winston types it as an interface
    transports: [new transports.Console({ stderrLevels: LOG_LEVELS })],
  });
}
