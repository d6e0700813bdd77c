import { RE2JS } from 're2js';
import firebase from '../../firebase.json' with { type: 'json' };
import { compileGlob } from '../../shared/core/glob.ts';

const matches = ({ regex, source }, path: string) =>
  regex ? RE2JS.matches(regex, path) : compileGlob(source.replace(/^!/, ''))(path) !== source.startsWith('!');

/** The first rewrite of firebase.json that matches, which Hosting uses when there is no such file. */
export const rewriteFor = (path: string) => firebase.hosting.rewrites.find((rule) => matches(rule, path));

/** What firebase.json adds to an answer, a function's included. The last rule that names a header decides it. */
export const headersFor = (path: string) =>
  Object.fromEntries(
    firebase.hosting.headers
      .filter((rule) => matches(rule, path))
      .flatMap(({ headers }) => headers.map(({ key, value }) => [key, value])),
  );
