import { ArrowUpRight, GitBranch, Link2 } from 'lucide-react';
import { useState } from 'react';
import type { Entity } from '../../../schemas/entity.ts';
import { DEFAULT_NAMESPACE } from '../../../schemas/vocabulary.ts';
import { toQueryString } from '../../app/api.ts';
import type { EntityProps } from '../../app/feature.ts';
import { Badge } from '../../ui/badge.tsx';
import { Card, Fact, Facts, Rows } from '../../ui/card.tsx';
import { LifecycleStatus, OwnerLink } from '../../ui/entity.tsx';
import { humanize } from '../../ui/format.ts';
import { ExternalLink, isHttpUrl, Link } from '../../ui/link.tsx';
import { Notice } from '../../ui/notice.tsx';
import { Columns } from '../../ui/page.tsx';
import { ShowMore } from '../../ui/show-more.tsx';
import { RelativeTime } from '../../ui/time.tsx';
import { ProblemRow } from '../problem-row.tsx';
import { ContributedCards } from './contributed-cards.tsx';
import { OwnerHold } from './owner-hold.tsx';
import { Relations } from './relations.tsx';
import { Sources } from './sources.tsx';
import { getContact, SpecCards } from './spec.tsx';

const TAGS_SHOWN = 8;

function Tags({ tags }: { tags: string[] }) {
  const [isOpen, setOpen] = useState(false);
  const shown = isOpen ? tags : tags.slice(0, TAGS_SHOWN);
  return (
    <span className="flex flex-wrap gap-1">
      {shown.map((tag) => (
        <Link key={tag} to={`/catalog${toQueryString({ tag })}`} className="flex max-w-full rounded">
          <Badge className="hover:text-ink">{tag}</Badge>
        </Link>
      ))}
      {tags.length > TAGS_SHOWN && (
        <button
          className="h-6 rounded px-1 text-xs text-muted hover:text-ink"
          onClick={() => setOpen(!isOpen)}
        >
          {isOpen ? 'Show fewer' : `Show ${tags.length - TAGS_SHOWN} more`}
        </button>
      )}
    </span>
  );
}

function About({ entity }: { entity: Entity }) {
  const { slack, email } = getContact(entity);
  return (
    <Card title="About">
      <Facts>
        <Fact label="Owner">
          <OwnerLink owner={entity.owner_ref} />
        </Fact>
        <Fact label="Slack">{slack}</Fact>
        <Fact label="Email">{email}</Fact>
        <Fact label="Lifecycle">{entity.lifecycle && <LifecycleStatus lifecycle={entity.lifecycle} />}</Fact>
        <Fact label="Tier">{entity.tier && humanize(entity.tier)}</Fact>
        <Fact label="Type">{entity.type !== entity.kind && entity.type}</Fact>
        <Fact label="Name">{entity.title && entity.name}</Fact>
        <Fact label="Namespace">{entity.namespace !== DEFAULT_NAMESPACE && entity.namespace}</Fact>
        <Fact label="Tags">{entity.tags.length > 0 && <Tags tags={entity.tags} />}</Fact>
        <Fact label="Updated">
          <RelativeTime at={entity.updated_at} />
        </Fact>
      </Facts>
    </Card>
  );
}

function Links({ entity: { links, scm } }: { entity: Entity }) {
  const all = [
    { title: 'Repository', url: scm.url ?? '', Icon: GitBranch },
    ...links.map(({ title, url }) => ({ title, url, Icon: Link2 })),
  ].filter(({ url }) => isHttpUrl(url));
  if (all.length === 0) return null;
  return (
    <Card title="Links" flush>
      <Rows>
        <ShowMore items={all}>
          {({ title, url, Icon }, at) => (
            <li key={at}>
              <ExternalLink
                href={url}
                className="flex h-10 items-center gap-2 px-4 -outline-offset-2 hover:bg-subtle"
              >
                <Icon className="text-faint" />
                <span className="truncate font-medium">{title}</span>
                <span className="min-w-0 flex-1 truncate text-right text-xs text-faint">
                  {url.split('/')[2]}
                </span>
                <ArrowUpRight className="size-3.5 text-faint" />
              </ExternalLink>
            </li>
          )}
        </ShowMore>
      </Rows>
    </Card>
  );
}

export function Overview({ entity, detail }: EntityProps) {
  const isFromCluster = detail.sources.every(({ provider }) => provider === 'kubernetes');
  return (
    <Columns
      sideFirst
      side={
        <>
          <About entity={entity} />
          <Links entity={entity} />
          <ContributedCards column="side" entity={entity} detail={detail} />
          <Sources sources={detail.sources} />
        </>
      }
    >
      <OwnerHold entity={entity} detail={detail} />
      {entity.inferred && (
        <Notice
          tone="neutral"
          title={`Portico worked this out from ${isFromCluster ? 'a cluster' : 'the repository'}`}
        >
          Commit a manifest to describe it properly. The entity keeps its history and its stars.
        </Notice>
      )}
      {detail.problems.length > 0 && (
        <Card title="Problems" count={detail.problems.length} flush>
          <Rows>
            <ShowMore items={detail.problems} first={4}>
              {(problem, at) => <ProblemRow key={at} problem={problem} brief />}
            </ShowMore>
          </Rows>
        </Card>
      )}
      <Relations entity={entity} detail={detail} />
      <ContributedCards column="main" entity={entity} detail={detail} />
      <SpecCards entity={entity} />
    </Columns>
  );
}
