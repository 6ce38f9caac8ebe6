import { inspect } from 'node:util';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { parseAddress } from './address';

test('reads every part of a URL', () => {
  expect(parseAddress('rediss://ann:a%2Fb@[::1]:7000/3?lostSeconds=2.5')).toEqual({
    label: '[::1]:7000',
    options: { host: '::1', port: 7000, db: 3, username: 'ann', password: 'a/b', tls: {} },
    times: { lostSeconds: 2.5, waitSeconds: 60, outageSeconds: 600 },
  });
  expect(parseAddress('redis://host').options).toEqual({ host: 'host', port: 6379, db: 0 });
});

test.each([
  ['', 'is malformed'],
  ['host:6379', 'wrong scheme'],
  ['redis:///1', 'no host'],
  ['redis://ann:12/34@host', 'no database number'],
  ['redis://ann:12#34@host', '"#"'],
  ['redis://:100%@host', 'starts no escape'],
  ['redis://host?password=x', 'a setting other than lostSeconds'],
  ['redis://host?waitSeconds=soon', 'waitSeconds as a number from 1'],
  ['redis://host?ca=ca.pem', 'does not ask for TLS'],
  ['rediss://host?ca=missing.pem', 'as ca cannot be read (ENOENT)'],
])('refuses %j', (url, fault) => {
  expect(() => parseAddress(url)).toThrow(fault);
});

test('shows no password, whatever it holds and however the URL is mistyped', () => {
  const noise = fc.string({ unit: fc.constantFrom(...':/?#%[ 1=&'), maxLength: 3 });
  const start = fc.constantFrom('redis://:', 'redis://ann:', 'redis:/:', 'redis:', 'http://:', ':');
  fc.assert(
    fc.property(start, noise, noise, (start, before, after) => {
      let shown;
      try {
        shown = parseAddress(`${start}${before}sesame${after}@host`).label;
      } catch (error) {
        shown = inspect(error);
      }
      expect(shown).not.toContain('sesame');
    }),
  );
});
