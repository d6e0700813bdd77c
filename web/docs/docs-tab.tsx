import { BookOpen, Plus } from 'lucide-react';
import type { ReactNode } from 'react';
import type { NavigationItem } from '../../schemas/docs.ts';
import type { Entity } from '../../schemas/entity.ts';
import { formatReference, toEntityPath } from '../../shared/core/reference.ts';
import { toQueryString } from '../app/api.ts';
import type { EntityProps } from '../app/feature.ts';
import { useData } from '../app/queries.ts';
import { ButtonLink } from '../ui/button.tsx';
import { Empty, QueryView } from '../ui/states.tsx';
import { useFilters } from '../ui/use-filters.ts';
import { DocActions, DocBody, DocLayout, DocOrigin } from './doc-layout.tsx';
import { useDoc } from './with-doc.tsx';

interface ReaderProps {
  entity: Entity;
  navigation: NavigationItem[];
  id: string;
  newPage: ReactNode;
}

function Reader({ entity, navigation, id, newPage }: ReaderProps) {
  const query = useDoc(id, entity.id);
  const linkTo = (doc: string) => toEntityPath(entity) + toQueryString({ tab: 'docs', doc });
  return (
    <DocLayout navigation={navigation} currentId={id} linkTo={linkTo} toc={query.data?.toc}>
      <QueryView query={query}>
        {(doc) => (
          <>
            <header className="mb-5 flex flex-wrap items-start gap-2">
              <div className="min-w-0 flex-1 basis-64">
                <h2 className="text-lg font-semibold tracking-tight wrap-anywhere">{doc.title}</h2>
                <DocOrigin doc={doc} />
              </div>
              {newPage}
              <DocActions doc={doc} />
            </header>
            <DocBody doc={doc} linkTo={linkTo} />
          </>
        )}
      </QueryView>
    </DocLayout>
  );
}

export function DocsTab({ entity }: EntityProps) {
  const docs = useData('docs/tree', { entity_id: entity.id });
  const chosen = useFilters().get('doc');
  return (
    <QueryView query={docs}>
      {({ navigation, can_write }) => {
        const id = chosen || navigation.find((item) => item.id)?.id;
        const newPage = can_write && (
          <ButtonLink to={`/docs/new${toQueryString({ entity: formatReference(entity) })}`} icon={Plus}>
            New page
          </ButtonLink>
        );
        if (id) return <Reader entity={entity} navigation={navigation} id={id} newPage={newPage} />;
        return (
          <Empty icon={BookOpen} title="No docs yet" action={newPage}>
            Push a <code>README.md</code>, or Markdown under <code>docs/</code>, beside its manifest. There is
            nothing to build.
          </Empty>
        );
      }}
    </QueryView>
  );
}
