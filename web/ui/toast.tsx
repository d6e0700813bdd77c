import { CircleAlert, CircleCheck, X } from 'lucide-react';
import { useEffect, useState } from 'react';

interface Toast {
  message: string;
  tone: 'success' | 'danger';
}
const SHOWN_MS = { success: 4000, danger: 10_000 };
const listeners = new Set<(toast: Toast) => void>();

export function showToast(message: string, tone: Toast['tone'] = 'success'): void {
  for (const listener of listeners) listener({ message, tone });
}

export function Toaster() {
  const [toasts, setToasts] = useState<Toast[]>([]);
  const dismiss = (gone: Toast) => setToasts((all) => all.filter((each) => each !== gone));
  useEffect(() => {
    function show(added: Toast) {
      setToasts((all) => [...all.filter((each) => each.message !== added.message), added]);
      setTimeout(() => dismiss(added), SHOWN_MS[added.tone]);
    }
    listeners.add(show);
    return () => void listeners.delete(show);
  }, []);
  return (
    <div aria-live="polite" className="fixed right-4 bottom-4 z-60 w-80 max-w-[calc(100vw-2rem)] space-y-2">
      {toasts.map((each) => (
        <div key={each.message} className="popover pointer-events-auto flex items-start gap-2.5 p-3">
          {each.tone === 'danger' ? (
            <CircleAlert className="mt-0.5 text-danger" />
          ) : (
            <CircleCheck className="mt-0.5 text-success" />
          )}
          <p className="flex-1 wrap-anywhere">{each.message}</p>
          <button
            aria-label="Dismiss"
            className="-m-0.5 p-1 text-faint hover:text-ink"
            onClick={() => dismiss(each)}
          >
            <X />
          </button>
        </div>
      ))}
    </div>
  );
}
