import { Lock } from 'lucide-react';
import type { DocPage } from '../../schemas/docs.ts';
import { useParam } from '../app/navigation.ts';
import { ButtonLink } from '../ui/button.tsx';
import { Page } from '../ui/page.tsx';
import { Empty } from '../ui/states.tsx';
import { useFilters } from '../ui/use-filters.ts';
import { Editor } from './editor.tsx';
import { DOCS_CRUMB, getCrumbs, WithDoc } from './with-doc.tsx';

function EditorNear({ doc, isParent }: { doc: DocPage; isParent?: boolean }) {
  return (
    <Page
      title={isParent ? 'New page' : 'Edit page'}
      crumbs={[...getCrumbs(doc), { label: doc.title, to: doc.url }]}
    >
      {doc.can_edit ? (
        <Editor {...(isParent ? { parent: doc } : { doc })} />
      ) : (
        <Empty
          icon={Lock}
          title="You cannot change this here"
          action={<ButtonLink to={doc.url}>Back to the page</ButtonLink>}
        >
          {doc.repository
            ? `It comes from ${doc.repository}. Change it there.`
            : `It belongs to ${doc.owner_ref ?? 'its author'}.`}
        </Empty>
      )}
    </Page>
  );
}

export function EditPage() {
  return <WithDoc id={useParam('id')}>{(doc) => <EditorNear doc={doc} />}</WithDoc>;
}

export function NewPage() {
  const { get } = useFilters();
  if (get('parent'))
    return <WithDoc id={get('parent')}>{(doc) => <EditorNear doc={doc} isParent />}</WithDoc>;
  return (
    <Page title="New page" crumbs={[DOCS_CRUMB]}>
      <Editor entity={get('entity')} />
    </Page>
  );
}
