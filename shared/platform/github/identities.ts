import type { Context } from '../context.ts';
import { getErrorMessage, hasReason, UpstreamError } from '../errors.ts';
import { connectGitHub, loadFeatureToken, type GitHub } from './client.ts';

/** One of GitHub's lists of who is who. The target is an organization, or an enterprise's slug. */
export interface AccountListing {
  source: 'saml' | 'enterprise_saml' | 'verified_email';
  target: string;
}

export interface ListedAccount {
  login: string;
  name: string | null;
  /** What the company knows them by. Most are email addresses, but a SAML name need not be. */
  handles: string[];
}

export interface AccountPage {
  accounts: ListedAccount[];
  next: string | undefined;
}

interface Connection<Node> {
  pageInfo: { hasNextPage: boolean; endCursor: string | null };
  nodes: (Node | null)[] | null;
}
interface User {
  login: string;
  name: string | null;
}
interface Attributes {
  nameId?: string | null;
  username: string | null;
  givenName: string | null;
  familyName: string | null;
  emails: { value: string }[] | null;
}
interface ExternalIdentity {
  user: User | null;
  samlIdentity: Attributes | null;
  scimIdentity: Attributes | null;
}
type ProviderField = 'samlIdentityProvider' | 'oidcProvider';
interface ProviderHolder {
  provider: { externalIdentities: Connection<ExternalIdentity> } | null;
}
type Member = User & { organizationVerifiedDomainEmails: string[] };

const PAGE_INFO = 'pageInfo { hasNextPage endCursor }';
const ATTRIBUTES = 'username givenName familyName emails { value }';
const SUPERSEDED = /disabled when an Enterprise SAML identity provider is available/i;
const selectProvider = (
  field: ProviderField,
) => `provider: ${field} { externalIdentities(first: 100, after: $after, membersOnly: true) {
  ${PAGE_INFO} nodes { user { login name } samlIdentity { nameId ${ATTRIBUTES} } scimIdentity { ${ATTRIBUTES} } }
} }`;
const MEMBERS = `membersWithRole(first: 100, after: $after) {
  ${PAGE_INFO} nodes { login name organizationVerifiedDomainEmails(login: $target) }
}`;
const buildQuery = (body: string) => `query People($target: String!, $after: String) { ${body} }`;

const toAccountPage = <Node>(
  { nodes, pageInfo }: Connection<Node>,
  read: (node: Node) => ListedAccount | undefined,
): AccountPage => ({
  accounts: (nodes ?? []).flatMap((node) => (node && read(node)) ?? []),
  next: (pageInfo.hasNextPage && pageInfo.endCursor) || undefined,
});

function toLinkedAccount({ user, samlIdentity, scimIdentity }: ExternalIdentity): ListedAccount | undefined {
  if (!user) return undefined;
  const sources = [samlIdentity, scimIdentity].filter((source) => source !== null);
  const names = sources.map(({ givenName, familyName }) => [givenName, familyName].join(' ').trim());
  const handles = sources.flatMap(({ nameId, username, emails }) => [
    nameId,
    username,
    ...(emails ?? []).map(({ value }) => value),
  ]);
  return {
    login: user.login,
    name: names.find(Boolean) ?? user.name,
    handles: handles.filter((handle) => typeof handle === 'string'),
  };
}

const toIdentityPage = (holder: ProviderHolder | null | undefined) =>
  holder?.provider ? toAccountPage(holder.provider.externalIdentities, toLinkedAccount) : undefined;

type Variables = { target: string; after: string | undefined };

async function fetchEnterprisePage(github: GitHub, variables: Variables, field: ProviderField) {
  type Answer = { enterprise: { ownerInfo: ProviderHolder | null } | null };
  const text = buildQuery(`enterprise(slug: $target) { ownerInfo { ${selectProvider(field)} } }`);
  const answer = await github.graphql<Answer>(text, variables).catch((error: unknown) => {
    if (!hasReason(error, 'denied', 'unauthenticated')) throw error;
    const advice = "It must be an enterprise owner's classic token, with the scope read:enterprise.";
    throw new UpstreamError('denied', `GitHub refused lookup.enterprise.token. ${advice}`, { cause: error });
  });
  return toIdentityPage(answer.enterprise?.ownerInfo);
}

const READERS = {
  async saml(github: GitHub, variables: Variables) {
    type Answer = { organization: ProviderHolder | null };
    const text = buildQuery(`organization(login: $target) { ${selectProvider('samlIdentityProvider')} }`);
    try {
      return toIdentityPage((await github.graphql<Answer>(text, variables)).organization);
    } catch (error) {
      // GitHub calls this forbidden, but no permission would help.
      if (SUPERSEDED.test(getErrorMessage(error))) return undefined;
      throw error;
    }
  },
  enterprise_saml: async (github: GitHub, variables: Variables) =>
    (await fetchEnterprisePage(github, variables, 'samlIdentityProvider')) ??
    fetchEnterprisePage(github, variables, 'oidcProvider'),
  async verified_email(github: GitHub, variables: Variables) {
    type Answer = { organization: { membersWithRole: Connection<Member> } | null };
    const text = buildQuery(`organization(login: $target) { ${MEMBERS} }`);
    const { organization } = await github.graphql<Answer>(text, variables);
    if (!organization) return undefined;
    return toAccountPage(
      organization.membersWithRole,
      ({ login, name, organizationVerifiedDomainEmails }) => ({
        login,
        name,
        handles: organizationVerifiedDomainEmails,
      }),
    );
  },
};

/** Reads a listing a page at a time. A page is undefined when GitHub shows no such listing. */
export async function createListingReader(ctx: Context, { source, target }: AccountListing) {
  const secret = source === 'enterprise_saml' ? ctx.config.lookup.enterprise?.token : undefined;
  const token = await loadFeatureToken(ctx, secret, 'lookup.enterprise.token');
  const github = await connectGitHub(ctx, target, { background: true, token });
  return (after: string | undefined): Promise<AccountPage | undefined> =>
    READERS[source](github, { target, after });
}
