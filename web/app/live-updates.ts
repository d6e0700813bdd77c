import { useEffect } from 'react';
import { getIdleMs } from './activity.ts';
import { api, getStatus } from './api.ts';
import { refresh } from './queries.ts';

const POLL_MS = 10_000;
/** Polling stops after this long without input, so that a forgotten tab costs nothing. */
const IDLE_MS = 5 * 60_000;

/** Refreshes what is shown of the catalog when it changes, while somebody is looking. */
export function useLiveUpdates(): void {
  useEffect(() => {
    const stop = new AbortController();
    const { signal } = stop;
    let since: string | undefined;
    let isAsking = false;
    let isSignedOut = false;

    async function poll() {
      if (isAsking || isSignedOut || document.hidden || getIdleMs() > IDLE_MS) return;
      isAsking = true;
      try {
        const events = await api.get('events', { since }, { signal });
        if (events.reset || events.data.length > 0) void refresh('catalog/', 'search');
        since = events.cursor;
      } catch (error) {
        // Any other failure may be transient, and the next poll resumes from the same cursor.
        if (getStatus(error) === 401) isSignedOut = true;
      } finally {
        isAsking = false;
      }
    }
    function resume() {
      // The person may have signed in again in another tab.
      isSignedOut = false;
      void poll();
    }

    const timer = setInterval(() => void poll(), POLL_MS);
    document.addEventListener('visibilitychange', resume, { signal });
    void poll();
    return () => {
      stop.abort();
      clearInterval(timer);
    };
  }, []);
}
