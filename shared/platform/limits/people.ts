import { HOUR, MIB, SECOND } from './units.ts';

export const peopleLimits = {
  directoryTimeoutMs: 15 * SECOND,
  /** A sync saves its place after reading about this much. */
  stagedBytes: MIB / 2,
  /** A sync that has been held up for longer starts afresh, as what it has read is too old to act on. */
  syncAgeMs: 12 * HOUR,
  writesPerTransaction: 500,
  /** So few departures never wait for an admin, whatever share of a small company they are. */
  unguardedDeactivations: 10,
  importBytes: 10 * MIB,
  importRows: 50_000,
  /** Of the changes, and of the errors, that an import's answer lists. Its counts cover all. */
  importRowsShown: 200,
  /** Listed in the catalog. Members that come from the directory are not limited. */
  teamMembers: 5000,
  listedClashes: 100,
};
