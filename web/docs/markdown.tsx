import { useEffect, useMemo, useRef, type MouseEvent } from 'react';
import type { RenderedDoc } from '../../schemas/docs.ts';
import { useGo } from '../app/navigation.ts';
import { Notice } from '../ui/notice.tsx';
import './markdown.css';

/** HTML that the server has rendered and sanitized. Give it nothing else. */
export function Markdown({ rendered: { html, plain } }: { rendered: RenderedDoc }) {
  const go = useGo();
  const body = useRef<HTMLDivElement>(null);
  const markup = useMemo(() => ({ __html: html }), [html]);

  // Scroll to the URL's fragment, since the browser looked for it before this HTML arrived.
  useEffect(() => {
    const targets = [...(body.current?.querySelectorAll('[id]') ?? [])];
    const matchesHash = ({ id }: Element) => `#${encodeURIComponent(id)}` === location.hash;
    targets.find(matchesHash)?.scrollIntoView();
  }, [html]);

  function followDocLink(event: MouseEvent) {
    const href = (event.target as Element).closest('a')?.getAttribute('href');
    if (!href?.startsWith('/docs/') || event.metaKey || event.ctrlKey || event.shiftKey || event.altKey)
      return;
    event.preventDefault();
    go(href);
  }

  return (
    <div className="space-y-4">
      {plain && (
        <Notice tone="warning">This page is too long or intricate to format, so its source is shown.</Notice>
      )}
      <div ref={body} className="prose" onClick={followDocLink} dangerouslySetInnerHTML={markup} />
    </div>
  );
}
