// What `serve` shows a person. A program gets the JSON log instead.

import { styleText } from 'node:util';
import { createLogger, type Logger } from '../../shared/platform/log.ts';

interface LogEntry {
  severity: string;
  time: string;
  message?: string;
  method?: string;
  path?: string;
  status?: number;
  duration_ms?: number;
  code?: string;
  job_type?: string;
  outcome?: string;
  err?: { message?: string; stack?: string };
}

export interface ServeTerminal {
  log: Logger;
  /** Stays at the foot of the screen until it is replaced. Meanwhile successful requests are not logged. */
  showProgress(text: string): void;
  /** Ends the progress with lines that stay. */
  finishProgress(text: string): void;
}

const CLEAR_LINE = '\r\x1b[K';
const COLOURS: Record<string, 'yellow' | 'red'> = { WARNING: 'yellow', ERROR: 'red', CRITICAL: 'red' };

function formatEntry(entry: LogEntry): string {
  const { severity, message, method, path, status, duration_ms, code, job_type, outcome, err } = entry;
  const subject = method ? [method, path, status, code] : [message, job_type && `(${job_type})`, outcome];
  const words = [...subject, duration_ms !== undefined && `${duration_ms} ms`].filter(Boolean).join(' ');
  // A 500 tells its caller nothing, so this is the only place to learn where it came from.
  const cause = status === 500 ? err?.stack : err?.message;
  // Paths and errors quote what others wrote, which must not drive the terminal.
  const text = (cause ? `${words}: ${cause}` : words).replace(/[^\P{Cc}\n]/gu, ' ');
  const colour = COLOURS[severity];
  const time = styleText('dim', new Date(entry.time).toTimeString().slice(0, 8));
  return `${time} ${colour ? `${styleText(colour, severity.toLowerCase())} ` : ''}${text}`;
}

export function openTerminal(level: string, output: NodeJS.WriteStream): ServeTerminal {
  let progress: string | undefined = '';
  const print = (text: string) => output.write(CLEAR_LINE + text + (progress ?? ''));

  function isShown({ severity, method, job_type }: LogEntry): boolean {
    if (level === 'debug' || severity in COLOURS) return true;
    // Jobs run all day, and would scroll the address away with nobody there.
    return !job_type && (!method || progress === undefined);
  }
  function write(line: string): void {
    const entry = JSON.parse(line) as LogEntry;
    if (isShown(entry)) print(`${formatEntry(entry)}\n`);
  }

  return {
    log: createLogger({ level, destination: { write } }),
    showProgress(text) {
      // A line that wraps cannot be cleared.
      const fitted = text.slice(0, (output.columns || 80) - 1);
      if (fitted === progress) return;
      progress = fitted;
      print('');
    },
    finishProgress(text) {
      progress = undefined;
      print(`${text}\n`);
    },
  };
}
