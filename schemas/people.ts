import { Type, type Static } from '@sinclair/typebox';
import { Enum, Nullable, Strict, Timestamp } from './common.ts';
import { ROLES } from './vocabulary.ts';

const Text = Nullable(Type.String());

export const LinkSource = Enum(['manual', 'import', 'saml', 'enterprise_saml', 'verified_email']);
export type LinkSource = Static<typeof LinkSource>;

export const Person = Type.Object({
  name: Type.String(),
  email: Type.String({ description: 'In lower case.' }),
  title: Text,
  department: Text,
  github_username: Text,
  github_url: Text,
  link_source: Nullable(LinkSource),
  last_pulled_at: Nullable(Timestamp),
});
export type Person = Static<typeof Person>;

const SORTED_BY = ['name', 'email', 'github_username', 'last_pulled_at'] as const;

export const peopleFilters = {
  q: Type.Optional(
    Type.String({ maxLength: 320, description: 'Part of a name, email address or GitHub username.' }),
  ),
  sort: Type.Optional(
    Enum([...SORTED_BY, ...SORTED_BY.map((field) => `-${field}` as const)], {
      description: 'A leading `-` reverses it. By default the best match comes first, then by name.',
    }),
  ),
};
export const PeopleFilters = Type.Object(peopleFilters);
export type PeopleFilters = Static<typeof PeopleFilters>;
export type PeopleSortField = (typeof SORTED_BY)[number];

export const Device = Type.Object({ serial: Type.String(), model: Text });
export type Device = Static<typeof Device>;

export const DistributionList = Type.Object({
  name: Type.String(),
  description: Text,
  member_count: Nullable(Type.Integer({ description: 'Null for a list that the directory does not have.' })),
});
export type DistributionList = Static<typeof DistributionList>;

export const DirectorySyncStatus = Type.Object({
  source: Enum(['directory', 'saml', 'enterprise_saml', 'verified_email']),
  target: Type.String({ description: "Okta's domain, a GitHub organization or an enterprise." }),
  state: Enum(['never', 'running', 'succeeded', 'empty', 'held', 'failed']),
  message: Text,
  finished_at: Nullable(Timestamp),
  succeeded_at: Nullable(Timestamp),
  people: Type.Integer(),
  changed: Type.Integer({ description: 'The records that the last complete sync wrote or removed.' }),
  held_deactivations: Type.Integer({ description: 'How many deactivations wait for an admin.' }),
});
export type DirectorySyncStatus = Static<typeof DirectorySyncStatus>;

const ImportSource = Type.Object({
  id: Type.String({ description: "Okta's id for the app." }),
  active_directory: Type.Boolean(),
  trusted: Type.Boolean({ description: 'Whether the names of its groups give roles and ownership.' }),
  groups: Type.Integer(),
});
export type ImportSource = Static<typeof ImportSource>;

const GroupConflict = Type.Object({
  name: Type.String(),
  role: Nullable(Enum(ROLES, { description: 'The role that the name is mapped to.' })),
  groups: Type.Array(
    Type.Object({
      id: Type.String(),
      source: Nullable(Type.String({ description: "Null for Okta's own group." })),
      trusted: Type.Boolean(),
    }),
  ),
});
export type GroupConflict = Static<typeof GroupConflict>;

const GroupReport = Type.Object({
  import_sources: Type.Array(ImportSource),
  clashes: Type.Array(GroupConflict, {
    description: 'Names that several groups share, or that an untrusted group shares with a role mapping.',
  }),
  clash_count: Type.Integer({ description: 'With those that the list leaves out.' }),
});
export type GroupReport = Static<typeof GroupReport>;

export const DirectoryStatus = Type.Object({
  directory: Nullable(
    Type.Object({ domain: Type.String(), credentials: Enum(['api_token', 'service_app']) }),
  ),
  people: Type.Integer(),
  linked: Type.Integer(),
  groups: Type.Integer(),
  ...GroupReport.properties,
  syncs: Type.Array(DirectorySyncStatus),
});
export type DirectoryStatus = Static<typeof DirectoryStatus>;

export const DirectorySyncRequest = Strict({
  confirm_deactivations: Type.Optional(
    Type.Boolean({ description: 'Carry out the deactivations that the last sync held back.' }),
  ),
});

export const ConnectionTest = Type.Object({
  ok: Type.Boolean(),
  message: Type.String({ description: "On failure, with Okta's own words." }),
});
export type ConnectionTest = Static<typeof ConnectionTest>;

export const NewGitHubLink = Strict({ github_username: Type.String({ minLength: 1, maxLength: 255 }) });

export const ManualLink = Type.Object({
  email: Type.String(),
  github_username: Type.String(),
  link_source: LinkSource,
  linked_at: Timestamp,
});
export type ManualLink = Static<typeof ManualLink>;

export const UnmatchedAccount = Type.Object({ github_username: Type.String(), name: Text });
export type UnmatchedAccount = Static<typeof UnmatchedAccount>;

export const IMPORT_KINDS = ['devices', 'list-owners', 'links'] as const;
export type ImportKind = (typeof IMPORT_KINDS)[number];

export const ImportOptions = Type.Object({
  dry_run: Type.Boolean({ default: false, description: 'Only say what would change.' }),
  replace: Type.Boolean({
    default: false,
    description: 'Also remove what the file does not list. Refused if any row has an error.',
  }),
});
export type ImportOptions = Static<typeof ImportOptions>;

const RowProblem = Type.Object({ line: Type.Integer(), message: Type.String() });
export type RowProblem = Static<typeof RowProblem>;

export const ImportResult = Type.Object({
  dry_run: Type.Boolean(),
  counts: Type.Object({
    created: Type.Integer(),
    updated: Type.Integer(),
    unchanged: Type.Integer(),
    removed: Type.Integer(),
    errors: Type.Integer(),
    warnings: Type.Integer(),
  }),
  changes: Type.Array(
    Type.Object({
      action: Enum(['created', 'updated', 'removed']),
      email: Type.String(),
      value: Type.String({ description: 'The serial, list or username.' }),
      detail: Text,
    }),
  ),
  errors: Type.Array(RowProblem, { description: 'These rows are left out.' }),
  warnings: Type.Array(RowProblem, { description: 'These stop nothing.' }),
});
export type ImportResult = Static<typeof ImportResult>;

export const LauncherApp = Type.Object({
  id: Type.String(),
  name: Type.String(),
  title: Type.String(),
  description: Text,
  url: Nullable(Type.String({ description: 'Null when the manifest gives no http(s) address.' })),
  icon: Text,
  color: Text,
  category: Text,
  owner_ref: Text,
  entity_path: Type.String(),
});
export type LauncherApp = Static<typeof LauncherApp>;
