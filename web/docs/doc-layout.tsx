import { ArrowLeft, ArrowRight, History, Pencil, Plus } from 'lucide-react';
import type { ReactNode } from 'react';
import type { DocHeading, DocPage, NavigationItem } from '../../schemas/docs.ts';
import { ButtonLink, getButtonClass } from '../ui/button.tsx';
import { ExternalLink, Link } from '../ui/link.tsx';
import { RelativeTime } from '../ui/time.tsx';
import { Markdown } from './markdown.tsx';
import { NavigationTree } from './navigation-tree.tsx';

/** Where a doc comes from, and how old it is. */
export function DocOrigin({ doc }: { doc: DocPage }) {
  return (
    <span className="wrap-anywhere text-muted">
      {doc.source === 'portal' ? (
        `Version ${doc.version} by ${doc.updated_by}`
      ) : (
        <ExternalLink href={doc.source_url} className="hover:text-ink hover:underline">
          {doc.repository}/{doc.path}
        </ExternalLink>
      )}
      {' · '}
      <RelativeTime at={doc.updated_at} />
    </span>
  );
}

export function DocActions({ doc }: { doc: DocPage }) {
  if (doc.source === 'repository') {
    return (
      doc.edit_url && (
        <ExternalLink href={doc.edit_url} className={getButtonClass()}>
          <Pencil className="size-3.5" />
          Edit on GitHub
        </ExternalLink>
      )
    );
  }
  return (
    <>
      <ButtonLink to={`${doc.url}/versions`} icon={History}>
        Versions
      </ButtonLink>
      {doc.can_edit && (
        <>
          <ButtonLink to={`/docs/new?parent=${doc.id}`} icon={Plus}>
            Add a page below
          </ButtonLink>
          <ButtonLink to={`${doc.url}/edit`} icon={Pencil}>
            Edit
          </ButtonLink>
        </>
      )}
    </>
  );
}

function Contents({ toc }: { toc: DocHeading[] }) {
  const top = Math.min(...toc.map(({ depth }) => depth));
  return (
    <nav
      aria-label="On this page"
      className="sticky top-6 max-h-[calc(100vh-3rem)] w-44 shrink-0 overflow-y-auto max-xl:hidden"
    >
      <p className="pb-1.5 font-medium">On this page</p>
      {toc.map(({ id, depth, text }, at) => (
        <a
          key={at}
          href={`#${id}`}
          style={{ paddingLeft: (depth - top) * 12 }}
          className="block py-1 wrap-anywhere text-muted -outline-offset-2 hover:text-ink"
        >
          {text}
        </a>
      ))}
    </nav>
  );
}

interface LayoutProps {
  navigation: NavigationItem[];
  currentId: string;
  linkTo: (id: string) => string;
  toc?: DocHeading[];
  children: ReactNode;
}

export function DocLayout({ navigation, currentId, linkTo, toc = [], children }: LayoutProps) {
  return (
    <div className="flex flex-col gap-x-10 gap-y-5 lg:flex-row lg:items-start">
      {navigation.length > 1 && <NavigationTree items={navigation} currentId={currentId} linkTo={linkTo} />}
      <article className="max-w-3xl min-w-0 flex-1">{children}</article>
      {toc.length > 1 && <Contents toc={toc} />}
    </div>
  );
}

/** The doc's text, with links to the previous and next pages. */
export function DocBody({ doc, linkTo }: { doc: DocPage; linkTo: (id: string) => string }) {
  const pages = doc.navigation.filter(({ id }) => id);
  const at = pages.findIndex(({ id }) => id === doc.id);
  const [previous, next] = at < 0 ? [] : [pages[at - 1], pages[at + 1]];
  const look = 'flex min-w-0 items-center gap-2 text-muted hover:text-ink';
  return (
    <>
      {doc.content.trim() ? <Markdown rendered={doc} /> : <p className="text-muted">This page is empty.</p>}
      <div className="mt-10 flex gap-6 border-t pt-4 empty:hidden">
        {previous?.id && (
          <Link to={linkTo(previous.id)} aria-label={`Previous: ${previous.title}`} className={look}>
            <ArrowLeft />
            <span className="truncate">{previous.title}</span>
          </Link>
        )}
        {next?.id && (
          <Link to={linkTo(next.id)} aria-label={`Next: ${next.title}`} className={`${look} ml-auto`}>
            <span className="truncate">{next.title}</span>
            <ArrowRight />
          </Link>
        )}
      </div>
    </>
  );
}
