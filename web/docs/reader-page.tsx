import type { DocPage } from '../../schemas/docs.ts';
import { useParam } from '../app/navigation.ts';
import { useNoteVisit } from '../app/recent-pages.ts';
import { Page } from '../ui/page.tsx';
import { DocActions, DocBody, DocLayout, DocOrigin } from './doc-layout.tsx';
import { getCrumbs, WithDoc } from './with-doc.tsx';

const toDocPath = (id: string) => `/docs/${id}`;

function Reader({ doc }: { doc: DocPage }) {
  useNoteVisit('Doc', doc.title, toDocPath(doc.id));
  return (
    <Page
      title={doc.title}
      crumbs={getCrumbs(doc)}
      description={<DocOrigin doc={doc} />}
      actions={<DocActions doc={doc} />}
    >
      <div className="border-t pt-6">
        <DocLayout navigation={doc.navigation} currentId={doc.id} linkTo={toDocPath} toc={doc.toc}>
          <DocBody doc={doc} linkTo={toDocPath} />
        </DocLayout>
      </div>
    </Page>
  );
}

export function ReaderPage() {
  return <WithDoc id={useParam('id')}>{(doc) => <Reader doc={doc} />}</WithDoc>;
}
