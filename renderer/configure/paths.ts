import type { Place } from '../../main/model/views/farm/config.ts';

export const YAML_PATH = '/configure/yaml';
export const HISTORY_PATH = '/configure/history';
export const ADD_PROJECT_PATH = '/add-project';
export const IMPORT_PATH = '/import';

export function sectionPath(section: string): string {
  return `/configure/${section}`;
}

export function entryPath({ section, name }: Place, action: 'edit' | 'copy' = 'edit'): string {
  return name === null
    ? sectionPath(section)
    : `${sectionPath(section)}/${action}/${encodeURIComponent(name)}`;
}

export function newEntryPath(section: string): string {
  return `${sectionPath(section)}/new`;
}

export function entryLabel({ section, name }: Place): string {
  return name === null ? section : `${section} › ${name}`;
}
