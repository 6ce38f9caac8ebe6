import { readFileSync } from 'node:fs';
import { isIP } from 'node:net';
import { InputError } from '@globalts/core';
import type { RedisOptions } from 'ioredis';

const DEFAULT_TIMES = {
  /** A worker that is silent for this long is taken for lost. */
  lostSeconds: 8,
  /** How long a run waits for its first worker, and a worker for a run that has disappeared. */
  waitSeconds: 60,
  /** How long a run under way holds out without Redis or without any worker. */
  outageSeconds: 600,
};

export type Times = Readonly<typeof DEFAULT_TIMES>;

const TLS_FILES = ['ca', 'cert', 'key'];
const SETTINGS = [...Object.keys(DEFAULT_TIMES), ...TLS_FILES];
const LONGEST_SECONDS = 1e6;

/** What a queue's URL says. */
export interface Address {
  /** The only part that may be shown. */
  readonly label: string;
  readonly options: Pick<RedisOptions, 'host' | 'port' | 'username' | 'password' | 'tls'> & {
    readonly db: number;
  };
  readonly times: Times;
}

/** Never quotes what it received: in a malformed URL any part may belong to the password. */
function refuse(fault: string): never {
  throw new InputError(
    `The queue's URL ${fault}. Write redis://[[user]:password@]host[:port][/database], or rediss:// for TLS, ` +
      `and percent-encode any of / ? # % in the password. The URL is not shown, as it may hold one.`,
  );
}

export function parseAddress(text: string): Address {
  if (!URL.canParse(text)) refuse('is malformed');
  const url = new URL(text);
  const isSecure = url.protocol === 'rediss:';
  if (!isSecure && url.protocol !== 'redis:') refuse('has the wrong scheme');
  if (url.hostname === '') refuse('has no host');
  if (url.hash !== '') refuse('holds a "#"');
  if (!/^(\/\d{0,9})?$/.test(url.pathname)) refuse('has a path that is no database number');
  if ([...url.searchParams.keys()].some((name) => !SETTINGS.includes(name)))
    refuse(`has a setting other than ${SETTINGS.join(', ')}`);
  if (!isSecure && TLS_FILES.some((name) => url.searchParams.has(name)))
    refuse('names a file for TLS, but does not ask for TLS');

  const host = url.hostname.replace(/^\[(.*)\]$/, '$1');
  const port = Number(url.port || 6379);
  return {
    label: `${url.hostname}:${port}`,
    options: {
      host,
      port,
      db: Number(url.pathname.slice(1)),
      username: unescaped(url.username),
      password: unescaped(url.password),
      tls: isSecure
        ? { servername: isIP(host) ? undefined : host, ...readTlsFiles(url.searchParams) }
        : undefined,
    },
    times: readTimes(url.searchParams),
  };
}

function unescaped(text: string): string | undefined {
  try {
    return decodeURIComponent(text) || undefined;
  } catch {
    return refuse('holds a "%" that starts no escape');
  }
}

function readTimes(settings: URLSearchParams): Times {
  const entries = Object.entries(DEFAULT_TIMES).map(([name, fallback]) => {
    const seconds = Number(settings.get(name) ?? fallback);
    if (!(seconds >= 1 && seconds <= LONGEST_SECONDS))
      refuse(`must give ${name} as a number from 1 to ${LONGEST_SECONDS}`);
    return [name, seconds];
  });
  return Object.fromEntries(entries) as Times;
}

function readTlsFiles(settings: URLSearchParams): Record<string, Buffer> {
  const files: Record<string, Buffer> = {};
  for (const [name, path] of settings) {
    if (!TLS_FILES.includes(name)) continue;
    try {
      files[name] = readFileSync(path);
    } catch (error) {
      const { code = 'unknown error' } = error as NodeJS.ErrnoException;
      throw new InputError(
        `The file that the queue's URL gives as ${name} cannot be read (${code}).`,
      );
    }
  }
  return files;
}
