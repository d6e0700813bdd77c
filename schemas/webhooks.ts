import { Type, type Static } from '@sinclair/typebox';

// The parts of GitHub's payloads that Portico uses. They hold much more, which is let through.

export const EventRepository = Type.Object({
  id: Type.Integer(),
  node_id: Type.String(),
  full_name: Type.String({ pattern: '^[^/]+/[^/]+$' }),
  default_branch: Type.Optional(Type.String()),
});
export type EventRepository = Static<typeof EventRepository>;

export const PushEvent = Type.Object({
  ref: Type.String({ description: 'Such as `refs/heads/main`.' }),
  after: Type.String(),
  repository: EventRepository,
});
export type PushEvent = Static<typeof PushEvent>;

export const RepositoryEvent = Type.Object({
  action: Type.String(),
  repository: EventRepository,
});

const Branch = Type.Object({ ref: Type.String(), sha: Type.String() });

export const PullRequestEvent = Type.Object({
  action: Type.String(),
  repository: EventRepository,
  pull_request: Type.Object({ number: Type.Integer(), head: Branch, base: Branch }),
});
export type PullRequestEvent = Static<typeof PullRequestEvent>;

const Check = Type.Object({
  head_sha: Type.String(),
  pull_requests: Type.Optional(Type.Array(Type.Object({ base: Branch }))),
});

/** A `check_run`, `check_suite` or `merge_group` event, which has the field of its name. */
export const CheckEvent = Type.Object({
  action: Type.String(),
  repository: EventRepository,
  check_run: Type.Optional(Check),
  check_suite: Type.Optional(Check),
  merge_group: Type.Optional(Type.Object({ head_sha: Type.String(), base_sha: Type.String() })),
});
export type CheckEvent = Static<typeof CheckEvent>;

export const InstallationEvent = Type.Object({
  action: Type.String(),
  installation: Type.Object({ account: Type.Object({ login: Type.Optional(Type.String()) }) }),
});
