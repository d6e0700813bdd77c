import type { SecretFile } from '../../schemas/forge-api.ts';
import { Notice } from '../ui/notice.tsx';

export function SecretFiles({ files }: { files: SecretFile[] }) {
  if (files.length === 0) return null;
  return (
    <Notice tone="warning" title="This mold commits secrets">
      <ul>
        {files.map(({ secret, repository, path }, index) => (
          <li key={index}>
            <code>{secret}</code> to <code>{path}</code> in <code>{repository}</code>
          </li>
        ))}
      </ul>
      <p className="mt-1">Whoever can read the repository can read them, and they stay in its history.</p>
    </Notice>
  );
}
