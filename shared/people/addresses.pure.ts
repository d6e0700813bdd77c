import { foldCase } from '../core/reference.ts';

export const foldAddress = (text: string): string => foldCase(text.trim());

export const isAddress = (text: string): boolean =>
  text.length <= 320 && /^[^@\s,;<>]+@[^@\s,;<>]+$/.test(text);

/** Reads `name`, `@name` or the address of a profile. Managed users have an underscore in theirs. */
export const parseUsername = (text: string): string | undefined =>
  /^(?:@|(?:https?:\/\/)?[\w-]+(?:\.[\w-]+)+\/)?([a-z\d][\w-]{0,38})\/?$/i.exec(text.trim())?.[1];

/** A person's page in the portal. */
export const toPersonPath = (email: string): string => `/people/${encodeURIComponent(email)}`;
