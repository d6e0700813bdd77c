import { keepPreviousData, useQuery } from '@tanstack/react-query';
import { api } from '../app/api.ts';
import { QueryView } from '../ui/states.tsx';
import { useDebounced } from '../ui/use-debounced.ts';
import { Markdown } from './markdown.tsx';

/** Rendered by the server, so that it is exactly what readers will get. */
export function Preview({ content: typed }: { content: string }) {
  const content = useDebounced(typed, 700);
  const rendered = useQuery({
    queryKey: ['preview of a doc', content],
    queryFn: async () => (await api.post('docs/preview', { content })).data,
    enabled: content.trim() !== '',
    placeholderData: keepPreviousData,
    staleTime: Infinity,
    gcTime: 0,
  });
  return (
    <section aria-label="Preview" className="flex min-w-0 flex-col">
      <p className="mb-1.5 font-medium">Preview</p>
      {/* A click on a link here would leave the editor. */}
      <div tabIndex={0} className="h-[55vh] overflow-y-auto rounded-md border p-4 [&_a]:pointer-events-none">
        {content.trim() ? (
          <QueryView query={rendered}>{(data) => <Markdown rendered={data} />}</QueryView>
        ) : (
          <p className="text-faint">What you write appears here.</p>
        )}
      </div>
    </section>
  );
}
