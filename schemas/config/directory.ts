import { Type, type Static } from '@sinclair/typebox';
import { Enum, SecretRef, Strict } from '../common.ts';

const Patterns = (description: string) =>
  Type.Optional(Type.Array(Type.String({ minLength: 1, maxLength: 255 }), { maxItems: 1000, description }));

export const DirectorySettings = Strict({
  provider: Enum(['okta'], { default: 'okta' }),
  domain: Type.String({
    minLength: 1,
    description: "The Okta organization's domain, such as acme.okta.com.",
  }),
  api_token: {
    ...SecretRef,
    default: { key: 'okta_api_token' },
    description: 'An API token. Not used when `service_app` is set.',
  },
  service_app: Type.Optional(
    Strict(
      {
        client_id: Type.String({ minLength: 1 }),
        private_key: {
          ...SecretRef,
          default: { key: 'okta_private_key' },
          description: 'As PEM or as a JSON Web Key.',
        },
        key_id: Type.Optional(Type.String({ description: 'Needed for a PEM key if the app has several.' })),
      },
      { description: 'An API Services app with the scopes okta.users.read and okta.groups.read.' },
    ),
  ),
  groups: Patterns('Only these groups are synced, by name, with `*`. By default all are.'),
  trusted_group_sources: Type.Optional(
    Type.Array(
      Type.String({
        pattern: '^(active_directory|0oa[A-Za-z0-9]+)$',
        patternErrorMessage: "must be active_directory, or an Okta app's id, which begins with 0oa",
      }),
      { description: "The apps whose imported groups count by name. By default only Okta's own groups do." },
    ),
  ),
  teams: Patterns("The groups that are teams. By default all but lists and Okta's built-in groups."),
  lists: Patterns('The groups that are distribution lists. By default a profile lists every group.'),
  max_deactivation_percent: Type.Number({
    minimum: 0,
    maximum: 100,
    default: 20,
    description: 'Deactivating more of the company than this in one sync waits for an admin.',
  }),
});
export type DirectorySettings = Static<typeof DirectorySettings>;
