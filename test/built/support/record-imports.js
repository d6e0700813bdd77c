// Given to Node with --import, this writes each import that a program makes to the file IMPORTS_LOG.

import { appendFileSync } from 'node:fs';
import { register } from 'node:module';
import { isMainThread } from 'node:worker_threads';

// Node runs hooks in a thread of their own, where it loads this file again.
if (isMainThread) register(import.meta.url);

export function resolve(specifier, context, next) {
  appendFileSync(process.env.IMPORTS_LOG, `${context.parentURL} ${specifier}\n`);
  return next(specifier, context);
}
