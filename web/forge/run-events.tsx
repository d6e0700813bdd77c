import { keepPreviousData, useQuery } from '@tanstack/react-query';
import { clsx } from 'clsx';
import { useRef } from 'react';
import type { Run, RunEvent } from '../../schemas/forge-api.ts';
import { api } from '../app/api.ts';
import { Card } from '../ui/card.tsx';
import { QueryView } from '../ui/states.tsx';

/** Fetches only the events that are new, whenever the run says that there are some. */
function useEvents({ id, event_count }: Run) {
  const known = useRef<RunEvent[]>([]);
  const path = `forge/runs/${id}/events` as const;
  return useQuery({
    queryKey: [path, event_count],
    placeholderData: keepPreviousData,
    gcTime: 0,
    async queryFn() {
      let events = known.current;
      while (events.length < event_count) {
        const { data } = await api.get(path, { offset: events.length, limit: 1000 });
        if (data.length === 0) break;
        events = [...events, ...data];
      }
      return (known.current = events);
    },
  });
}

export function RunEvents({ run }: { run: Run }) {
  return (
    <Card title="Events">
      <QueryView query={useEvents(run)}>
        {(events) => (
          <div role="log" aria-label="Events" className="space-y-1.5">
            {events.map(({ seq, at, type, message }) => (
              <p key={seq} className="flex gap-4">
                <time
                  dateTime={at}
                  title={new Date(at).toLocaleString()}
                  className="shrink-0 text-faint tabular-nums"
                >
                  {new Date(at).toLocaleTimeString([], { hourCycle: 'h23' })}
                </time>
                <span
                  className={clsx(
                    'min-w-0 wrap-anywhere whitespace-pre-wrap',
                    type.endsWith('.failed') && 'text-danger',
                    type.endsWith('.started') && 'text-muted',
                  )}
                >
                  {message}
                </span>
              </p>
            ))}
          </div>
        )}
      </QueryView>
    </Card>
  );
}
