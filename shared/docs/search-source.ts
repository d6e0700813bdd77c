import { parseRepositoryName } from '../core/repository.ts';
import { createReplicaSource } from '../search/source.ts';
import { defineTextIndex } from '../search/text-index.ts';
import { docReplica, toDocPath, type DocRow } from './record.ts';

export const DocIndex = defineTextIndex<DocRow>((doc) => ({
  title: doc.title,
  keywords:
    doc.source === 'repository'
      ? [parseRepositoryName(doc.repository).repo, doc.path.replace(/\.\w+$/, '')]
      : [],
  text: doc.later_words ? `${doc.text} ${doc.later_words}` : doc.text,
}));

export const searchSource = createReplicaSource({
  type: 'doc',
  permission: 'docs:read',
  replica: docReplica,
  index: DocIndex,
  present: (doc) => ({
    name: doc.source === 'repository' ? `${doc.repository}/${doc.path}` : doc.title,
    title: doc.title,
    url: toDocPath(doc.id),
    context: doc.source === 'repository' ? doc.repository : undefined,
    text: doc.text,
  }),
});
