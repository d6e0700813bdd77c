import { StepError } from './action.ts';

/** A path without `./` and doubled slashes. One that could lead out of its folder, or into `.git`, is refused. */
export function requireSafePath(what: string, path: string): string {
  const parts = path.split('/').filter((part) => part !== '' && part !== '.');
  const isUnsafe = (part: string) => /^(\.\.|\.git)$|[\\\p{Cc}]/iu.test(part);
  if (!path.startsWith('/') && !parts.some(isUnsafe)) return parts.join('/');
  throw new StepError(`${what} "${path}" is not allowed: it must be a relative path, without .. or .git`);
}

export function requireFilePath(what: string, path: string): string {
  const safe = requireSafePath(what, path);
  if (safe === '' || path.endsWith('/')) throw new StepError(`${what} "${path}" names no file`);
  return safe;
}

export function requireBranchName(branch: string): string {
  if (!/[\s\p{Cc}~^:?*[\\]|\.\.|\/\/|(^|\/)\.|@\{|^[/-]|[./]$|\.lock$/u.test(branch)) return branch;
  throw new StepError(`"${branch}" cannot be the name of a branch`);
}
