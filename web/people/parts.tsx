import type { ReactNode } from 'react';
import type { LinkSource, Person } from '../../schemas/people.ts';
import type { TeamSummary } from '../../schemas/people-teams.ts';
import { toPersonPath } from '../../shared/people/addresses.pure.ts';
import { Avatar } from '../ui/avatar.tsx';
import { CopyButton } from '../ui/copy-button.tsx';
import { ExternalLink, Link } from '../ui/link.tsx';
import { toTeamPath } from './paths.ts';

export const LINK_SOURCES: Record<LinkSource, string> = {
  saml: 'SAML',
  enterprise_saml: 'Enterprise SAML',
  verified_email: 'Verified email',
  manual: 'Linked by an admin',
  import: 'Imported',
};

const NAME = 'flex min-w-0 items-center gap-2 font-medium';

/** With an `email`, it leads to their page. */
export function PersonName({ name, email }: { name: string; email?: string | null }) {
  const content = (
    <>
      <Avatar name={name} />
      <span className="truncate">{name}</span>
    </>
  );
  if (!email) return <span className={NAME}>{content}</span>;
  return (
    <Link to={toPersonPath(email)} className={`${NAME} rounded-sm hover:text-accent`}>
      {content}
    </Link>
  );
}

export function TeamName({ team }: { team: TeamSummary }) {
  return (
    <Link to={`/${toTeamPath(team.ref)}`} className={`${NAME} rounded-sm hover:text-accent`}>
      <Avatar name={team.title} square />
      <span className="truncate">{team.title}</span>
    </Link>
  );
}

export function Username({ person }: { person: Pick<Person, 'github_username' | 'github_url'> }) {
  const { github_username: login, github_url } = person;
  if (!login) return <span className="text-faint">Not linked</span>;
  return (
    <span className="-my-1.5 flex min-w-0 items-center justify-between gap-1">
      <ExternalLink href={github_url} className="truncate font-mono text-xs hover:text-accent">
        {login}
      </ExternalLink>
      <CopyButton text={login} label={`Copy ${login}`} />
    </span>
  );
}

/** The rest of a row, after its name. */
export function Aside({ children }: { children: ReactNode }) {
  return (
    <span className="min-w-0 flex-1">
      <span className="block truncate text-faint max-sm:hidden">{children}</span>
    </span>
  );
}

/** What a small card says when it has no rows. */
export function Nothing({ children }: { children: ReactNode }) {
  return <p className="px-4 py-3 text-faint">{children}</p>;
}
