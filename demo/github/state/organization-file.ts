import { readFileSync } from 'node:fs';
import { Type, type Static } from '@sinclair/typebox';
import { parse } from 'yaml';
import { Enum, MapOf, Strict } from '../../../schemas/common.ts';
import { getErrorMessage } from '../../../shared/platform/errors.ts';
import { requireValid } from '../../../shared/platform/validation.ts';
import { PERMISSIONS } from './model.ts';

export const ORGANIZATION_FILE = '.github-org.yaml';

const names = Type.Array(Type.String());

const repositorySettings = Type.Partial(
  Strict({
    description: Type.String(),
    homepage: Type.String(),
    topics: names,
    language: Type.String(),
    defaultBranch: Type.String(),
    visibility: Enum(['public', 'private', 'internal']),
    archived: Type.Boolean(),
    fork: Type.Boolean(),
    template: Type.Boolean(),
    protectedBranches: names,
    teams: MapOf(Enum(PERMISSIONS)),
  }),
);

const member = Strict({
  login: Type.String(),
  name: Type.Optional(Type.String()),
  role: Type.Optional(Enum(['admin', 'member'])),
  samlNameId: Type.Optional(Type.String()),
  verifiedEmails: Type.Optional(names),
});

const team = Strict({
  slug: Type.String(),
  name: Type.Optional(Type.String()),
  description: Type.Optional(Type.String()),
  members: Type.Optional(names),
});

const organizationFile = Type.Partial(
  Strict({ members: Type.Array(member), teams: Type.Array(team), repositories: MapOf(repositorySettings) }),
);

/** What GitHub knows of an organization and a folder cannot say. */
export type OrganizationFile = Static<typeof organizationFile>;

export function readOrganizationFile(path: string): OrganizationFile {
  try {
    return requireValid(organizationFile, parse(readFileSync(path, 'utf8')) ?? {}, { subject: 'it' });
  } catch (cause) {
    throw new Error(`${path} is not valid: ${getErrorMessage(cause)}`, { cause });
  }
}
