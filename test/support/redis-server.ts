import { spawn, type ChildProcess } from 'node:child_process';
import { once } from 'node:events';
import { createServer, type AddressInfo } from 'node:net';
import { tmpdir } from 'node:os';

export async function freePort(): Promise<number> {
  const server = createServer().listen(0, '127.0.0.1');
  await once(server, 'listening');
  const { port } = server.address() as AddressInfo;
  await once(server.close(), 'close');
  return port;
}

/** Starts a redis-server on loopback that saves nothing, and resolves when it accepts connections. */
export function startRedisServer(args: readonly string[]): Promise<ChildProcess> {
  const usual = ['--bind', '127.0.0.1', '--save', '', '--dbfilename', `none-${process.pid}.rdb`];
  const server = spawn('redis-server', [...usual, ...args], { cwd: tmpdir() });
  let log = '';
  return new Promise((resolve, reject) => {
    server.on('error', reject).on('close', () => reject(new Error(`redis-server ended: ${log}`)));
    server.stdout.on('data', (text) => {
      log += String(text);
      if (log.includes('Ready to accept connections')) resolve(server);
    });
  });
}
