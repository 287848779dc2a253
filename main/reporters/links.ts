import type { BuildReference } from '../model/views/fields.ts';

export function buildUrl(farmUrl: string, { builder, number }: BuildReference): string {
  return `${farmUrl}/builders/${encodeURIComponent(builder)}/builds/${number}`;
}

export function placeUrl(build: string, place: { step: string; log?: string }): string {
  return `${build}?${new URLSearchParams(place).toString()}`;
}

export function problemUrl(farmUrl: string, id: number): string {
  return `${farmUrl}/problems/${id}`;
}

export function workerUrl(farmUrl: string, worker: string): string {
  return `${farmUrl}/workers/${encodeURIComponent(worker)}`;
}

export function commitUrl(farmUrl: string, repository: string, revision: string): string {
  return `${farmUrl}/repositories/${encodeURIComponent(repository)}/commits/${encodeURIComponent(revision)}`;
}
