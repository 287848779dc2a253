import { useQuery, type UseQueryResult } from '@tanstack/react-query';
import type { ProjectView } from '../../main/model/views/results/project-status.ts';
import { namedPath, withQuery } from '../api/paths.ts';
import { resource } from '../api/queries.ts';

export const PROJECTS_PATH = '/projects';

export function useProject(name: string): UseQueryResult<ProjectView> {
  return useQuery(resource(['projects'], 'GET /projects/:name', { params: { name } }));
}

/** The commits of a branch, a tag or a pull request. Null is the default branch. */
export function refPath(repository: string, branch: string | null): string {
  return withQuery(namedPath('repositories', repository), { tab: 'commits', branch });
}
