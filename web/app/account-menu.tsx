import { Building2, Check, ChevronsUpDown, LogOut } from 'lucide-react';
import { DropdownMenu } from 'radix-ui';
import { useState } from 'react';
import { Avatar } from '../ui/avatar.tsx';
import { humanize } from '../ui/format.ts';
import { Menu, MenuItem, MenuSection } from '../ui/menu.tsx';
import { chooseOrganization } from './api.ts';
import { useContributions } from './contributions.ts';
import type { NavItem } from './feature.ts';
import { useAction } from './queries.ts';
import { signOut, useMe } from './session.ts';
import { getTheme, setTheme, THEMES } from './theme.ts';

interface ChoicesProps {
  label: string;
  value: string | undefined;
  onChange: (id: string) => void;
  choices: readonly (Pick<NavItem, 'label' | 'icon'> & { id: string })[];
}

function Choices({ label, value, onChange, choices }: ChoicesProps) {
  return (
    <MenuSection label={label}>
      <DropdownMenu.RadioGroup value={value} onValueChange={onChange}>
        {choices.map((choice) => (
          <DropdownMenu.RadioItem key={choice.id} value={choice.id} className="option">
            <choice.icon className="text-faint" />
            <span className="flex-1 truncate">{choice.label}</span>
            {choice.id === value && <Check />}
          </DropdownMenu.RadioItem>
        ))}
      </DropdownMenu.RadioGroup>
    </MenuSection>
  );
}

function ThemeChoices() {
  const [theme, showTheme] = useState(getTheme);
  const choose = (id: string) => {
    setTheme(id);
    showTheme(id);
  };
  return <Choices label="Theme" value={theme} onChange={choose} choices={THEMES} />;
}

/** A full load leaves nothing of the other organization in memory. */
function switchOrganization(id: string) {
  chooseOrganization(id);
  location.assign('/');
}

export function AccountMenu() {
  const me = useMe();
  const items = useContributions('nav').filter((item) => item.section === 'account');
  const leave = useAction(signOut);
  const organizations = me.organizations.map(({ id, name }) => ({ id, label: name, icon: Building2 }));
  const organization = organizations.length > 1 && organizations.find(({ id }) => id === me.tenant);
  return (
    <Menu
      align="start"
      trigger={
        <button className="flex w-full items-center gap-2.5 rounded-md p-2 text-left hover:bg-hover">
          <span className="sr-only">Account:</span>
          <Avatar name={me.name} size="md" />
          <span className="min-w-0 flex-1">
            <span className="block truncate leading-4 font-medium">{me.name}</span>
            <span className="block truncate text-xs text-faint">
              {organization ? organization.label : humanize(me.role)}
            </span>
          </span>
          <ChevronsUpDown className="size-3.5 text-faint" />
        </button>
      }
    >
      <MenuSection label={me.email ?? me.name}>
        {items.map((item) => (
          <MenuItem key={item.to} icon={item.icon} to={item.to}>
            {item.label}
          </MenuItem>
        ))}
      </MenuSection>
      {organizations.length > 1 && (
        <Choices
          label="Organization"
          value={me.tenant}
          onChange={switchOrganization}
          choices={organizations}
        />
      )}
      <ThemeChoices />
      <MenuSection>
        <MenuItem icon={LogOut} onSelect={() => leave.mutate()}>
          Sign out
        </MenuItem>
      </MenuSection>
    </Menu>
  );
}
