import { useData } from '../app/queries.ts';
import { Badge } from '../ui/badge.tsx';
import { Card } from '../ui/card.tsx';
import { humanize } from '../ui/format.ts';
import { Page } from '../ui/page.tsx';
import { QueryView } from '../ui/states.tsx';
import { Tabs } from '../ui/tabs.tsx';
import { useFilters } from '../ui/use-filters.ts';
import { RoleMappings } from './role-mappings.tsx';
import { ROLE_SUMMARIES } from './roles.ts';
import { UserList } from './user-list.tsx';

function Roles() {
  return (
    <QueryView query={useData('admin/roles')}>
      {(roles) => (
        <div className="grid gap-5 lg:grid-cols-2">
          {roles.map(({ name, permissions }, at) => (
            <Card key={name} title={humanize(name)}>
              <p className="mb-3 text-muted">{ROLE_SUMMARIES[name]}</p>
              <div className="flex flex-wrap gap-1">
                {permissions
                  .filter((permission) => !roles[at - 1]?.permissions.includes(permission))
                  .map((permission) => (
                    <Badge key={permission}>{permission}</Badge>
                  ))}
              </div>
            </Card>
          ))}
        </div>
      )}
    </QueryView>
  );
}

const USERS = { id: 'users', label: 'Users', Content: UserList };
const TABS = [
  USERS,
  { id: 'mappings', label: 'Group mappings', Content: RoleMappings },
  { id: 'roles', label: 'Roles', Content: Roles },
];

export function UsersPage() {
  const filters = useFilters();
  const { id, Content } = TABS.find((tab) => tab.id === filters.get('tab')) ?? USERS;
  return (
    <Page title="Users and roles" description="Who may use the portal, and what they may do.">
      <Tabs label="Users and roles" tabs={TABS} value={id} onChange={(tab) => filters.set({ tab, q: null })}>
        <Content />
      </Tabs>
    </Page>
  );
}
