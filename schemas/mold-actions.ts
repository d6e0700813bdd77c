// The inputs of each built-in action and adapter, which both validation and the runner check against.

import { Type } from '@sinclair/typebox';
import { Enum, JsonObject, MapOf } from './common.ts';

const Text = Type.Optional(Type.String());
const Flag = Type.Optional(Type.Boolean());
const Name = Type.String({ minLength: 1 });
const Words = Type.Array(Type.String());
const Access = Enum(['pull', 'triage', 'push', 'maintain', 'admin'], { default: 'push' });

const repository = { owner: Name, repo: Name };
const settings = {
  description: Text,
  homepage: Text,
  private: Flag,
  visibility: Type.Optional(Enum(['public', 'private', 'internal'])),
  has_issues: Flag,
  has_wiki: Flag,
  has_projects: Flag,
  delete_branch_on_merge: Flag,
  allow_squash_merge: Flag,
  allow_merge_commit: Flag,
  allow_rebase_merge: Flag,
  custom_properties: Type.Optional(JsonObject),
  custom_properties_required: Flag,
};
const commit = { message: Text, branch: Text, template_values: Type.Optional(JsonObject) };

export const ACTION_INPUTS = {
  'github.repo.create': Type.Object({
    owner: Name,
    name: Name,
    ...settings,
    auto_init: Flag,
    fail_if_exists: Flag,
    license_template: Text,
    gitignore_template: Text,
    topics: Type.Optional(Words),
  }),
  'github.repo.update': Type.Object({ ...repository, ...settings, default_branch: Text }),
  'github.file.create': Type.Object({
    ...repository,
    ...commit,
    path: Name,
    content: Text,
    template_path: Text,
  }),
  'github.template.apply': Type.Object({
    ...repository,
    ...commit,
    source_path: Name,
    target_path: Text,
    include: Type.Optional(Words),
    exclude: Type.Optional(Words),
  }),
  'github.topics.set': Type.Object({ ...repository, topics: Words }),
  'github.pr.create': Type.Object({
    ...repository,
    title: Name,
    head: Name,
    base: Text,
    body: Text,
    draft: Flag,
  }),
  'github.team.add': Type.Object({ ...repository, team_slug: Text, catalog_team: Text, permission: Access }),
  'github.collaborator.add': Type.Object({ ...repository, username: Name, permission: Access }),
  'catalog.entity.register': Type.Object({
    service_id: Text,
    name: Text,
    namespace: Text,
    type: Text,
    description: Text,
    lifecycle: Text,
    tier: Text,
    owner: Text,
    tags: Type.Optional(Words),
    links: Type.Optional(Type.Array(Type.Object({ name: Text, title: Text, url: Name, icon: Text }))),
  }),
};

export const ADAPTER_INPUTS = {
  http: Type.Object({
    url: Name,
    method: Type.String({
      pattern: '^(GET|HEAD|POST|PUT|PATCH|DELETE|get|head|post|put|patch|delete)$',
      default: 'GET',
    }),
    headers: Type.Optional(MapOf(Type.String())),
    body: Type.Optional(Type.Unknown()),
    auth: Type.Optional(
      Type.Object({
        type: Enum(['bearer', 'basic', 'api_key']),
        token: Text,
        username: Text,
        password: Text,
        header: Text,
      }),
    ),
  }),
  catalog: Type.Object({
    operation: Enum(['get_team', 'list_teams', 'get_entity', 'list_entities']),
    id: Text,
    filters: Type.Optional(
      Type.Object({
        type: Text,
        kind: Text,
        lifecycle: Text,
        owner: Text,
        tag: Text,
        limit: Type.Optional(Type.Integer({ minimum: 1 })),
      }),
    ),
  }),
  log: Type.Object({ message: Type.String(), level: Text }),
};

/** Inputs of which a step must give at least one. */
export const ALTERNATIVE_INPUTS: Record<string, string[]> = {
  'github.file.create': ['content', 'template_path'],
  'github.team.add': ['team_slug', 'catalog_team'],
  'catalog.entity.register': ['service_id', 'name'],
};
