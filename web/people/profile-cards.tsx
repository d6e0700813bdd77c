import { Laptop, Mails } from 'lucide-react';
import type { Device, DistributionList } from '../../schemas/people.ts';
import type { PersonProfile, TeamSummary } from '../../schemas/people-teams.ts';
import { Card, Fact, Facts, Row, Rows } from '../ui/card.tsx';
import { CopyButton } from '../ui/copy-button.tsx';
import { pluralize } from '../ui/format.ts';
import { ShowMore } from '../ui/show-more.tsx';
import { RelativeTime } from '../ui/time.tsx';
import { Aside, LINK_SOURCES, Nothing, TeamName, Username } from './parts.tsx';

const COUNT = 'shrink-0 text-faint tabular-nums';

export function DetailsCard({ profile }: { profile: PersonProfile }) {
  const { email, department, link_source, last_pulled_at } = profile;
  return (
    <Card title="Details">
      <Facts>
        <Fact label="Email">{email}</Fact>
        <Fact label="Department">{department}</Fact>
        <Fact label="GitHub">
          <Username person={profile} />
        </Fact>
        <Fact label="Source">{link_source && LINK_SOURCES[link_source]}</Fact>
        <Fact label="Last pulled">{last_pulled_at && <RelativeTime at={last_pulled_at} />}</Fact>
      </Facts>
      {!link_source && (
        <p className="mt-3 text-xs text-faint">
          Signing in to GitHub through the company, or verifying a work email there, links the account. An
          admin can also link it by hand.
        </p>
      )}
    </Card>
  );
}

export function DevicesCard({ devices }: { devices: Device[] }) {
  return (
    <Card title="Laptops" count={devices.length} flush>
      <Rows>
        {devices.map(({ serial, model }) => (
          <Row key={serial}>
            <Laptop className="shrink-0 text-faint" />
            <span className="min-w-0 flex-1 py-1.5">
              <span className="block truncate font-mono text-xs">{serial}</span>
              <span className="block truncate text-xs text-faint">{model}</span>
            </span>
            <CopyButton text={serial} label={`Copy ${serial}`} />
          </Row>
        ))}
      </Rows>
      <Nothing>
        {devices.length === 0
          ? 'None on record. An admin imports them from a spreadsheet.'
          : 'Only the holder and admins see these.'}
      </Nothing>
    </Card>
  );
}

export function TeamsCard({ teams }: { teams: TeamSummary[] }) {
  return (
    <Card title="Teams" count={teams.length} flush>
      {teams.length === 0 ? (
        <Nothing>None. Teams come from the directory and the catalog.</Nothing>
      ) : (
        <Rows>
          <ShowMore items={teams}>
            {(team) => (
              <Row key={team.ref}>
                <TeamName team={team} />
                <Aside>{team.description}</Aside>
                <span className={COUNT}>{pluralize(team.member_count, 'member')}</span>
              </Row>
            )}
          </ShowMore>
        </Rows>
      )}
    </Card>
  );
}

export function ListsCard({ title, lists }: { title: string; lists: DistributionList[] }) {
  return (
    <Card title={title} count={lists.length} flush>
      {lists.length === 0 ? (
        <Nothing>None.</Nothing>
      ) : (
        <Rows>
          <ShowMore items={lists}>
            {({ name, description, member_count }) => (
              <Row key={name}>
                <Mails className="shrink-0 text-faint" />
                <span className="truncate font-medium">{name}</span>
                <Aside>{description}</Aside>
                {member_count !== null && <span className={COUNT}>{pluralize(member_count, 'member')}</span>}
              </Row>
            )}
          </ShowMore>
        </Rows>
      )}
    </Card>
  );
}
