import { extname } from 'node:path';
import { findHead, type HubRepo } from './model.ts';

const LANGUAGES: Record<string, string> = {
  '.c': 'C',
  '.cpp': 'C++',
  '.cs': 'C#',
  '.go': 'Go',
  '.java': 'Java',
  '.js': 'JavaScript',
  '.jsx': 'JavaScript',
  '.kt': 'Kotlin',
  '.php': 'PHP',
  '.py': 'Python',
  '.rb': 'Ruby',
  '.rs': 'Rust',
  '.scala': 'Scala',
  '.sh': 'Shell',
  '.swift': 'Swift',
  '.tf': 'HCL',
  '.ts': 'TypeScript',
  '.tsx': 'TypeScript',
};

/** Bytes of code per language on the default branch, most first. */
export function countLanguageBytes(repo: HubRepo): [language: string, bytes: number][] {
  const totals = new Map<string, number>();
  for (const { name, sha } of repo.git.files(repo.git.getTree(findHead(repo)))) {
    const language = LANGUAGES[extname(name)];
    if (language) totals.set(language, (totals.get(language) ?? 0) + (repo.git.blobs.get(sha)?.size ?? 0));
  }
  return [...totals].sort(([, a], [, b]) => b - a);
}

export const getPrimaryLanguage = (repo: HubRepo): string | null =>
  repo.language === undefined ? (countLanguageBytes(repo)[0]?.[0] ?? null) : repo.language;
