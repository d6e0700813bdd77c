import { Monitor, Moon, Sun } from 'lucide-react';

export const THEMES = [
  { id: 'system', label: 'System', icon: Monitor },
  { id: 'light', label: 'Light', icon: Sun },
  { id: 'dark', label: 'Dark', icon: Moon },
] as const;

export const getTheme = () => document.documentElement.dataset.theme;

/** public/theme.js restores the choice on the next visit. */
export function setTheme(id: string): void {
  document.documentElement.dataset.theme = id;
  localStorage.setItem('portico.theme', id);
}
