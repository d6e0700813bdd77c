import type { UseQueryResult } from '@tanstack/react-query';
import { useState, type ReactNode } from 'react';
import type { Page, Paging } from '../../schemas/common.ts';
import { Card, Rows } from '../ui/card.tsx';
import { Pager } from '../ui/pager.tsx';
import { QueryView } from '../ui/states.tsx';
import { Nothing } from './parts.tsx';

const PAGE_SIZE = 20;

interface PagedProps<T> {
  title: string;
  /** A hook, since the card keeps the offset. */
  useRows: (paging: Paging) => UseQueryResult<Page<T>>;
  empty: string;
  actions?: ReactNode;
  note?: string;
  children: (item: T) => ReactNode;
}

export function PagedCard<T>({ title, useRows, empty, actions, note, children }: PagedProps<T>) {
  const [offset, setOffset] = useState(0);
  const page = useRows({ offset, limit: PAGE_SIZE });
  return (
    <Card title={title} count={page.data?.pagination.total} actions={actions} flush>
      <QueryView query={page} empty={<Nothing>{empty}</Nothing>}>
        {({ data, pagination }) => (
          <>
            <Rows>{data.map(children)}</Rows>
            <div className="px-4 pb-3 empty:hidden">
              <Pager pagination={pagination} onChange={setOffset} />
            </div>
          </>
        )}
      </QueryView>
      {note && <p className="border-t px-4 py-2.5 text-xs text-faint">{note}</p>}
    </Card>
  );
}
