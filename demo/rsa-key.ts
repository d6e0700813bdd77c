import { generateKeyPairSync, type KeyObject } from 'node:crypto';

let key: KeyObject | undefined;

/** One key for all stand-ins in a process, made on first use, since that takes longer than the rest of a start. */
export const getRsaKey = (): KeyObject =>
  (key ??= generateKeyPairSync('rsa', { modulusLength: 2048 }).privateKey);
