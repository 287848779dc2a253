import { create } from 'zustand';
import { createJSONStorage, persist } from 'zustand/middleware';

const useDrafts = create<Record<string, unknown>>()(
  persist(() => ({}), { name: 'drafts', storage: createJSONStorage(() => sessionStorage) }),
);

/** Unsaved work, which survives a visit to another screen and a reload. The caller decides its type. */
export function useDraft<Draft>(key: string): [Draft | undefined, (draft: Draft | undefined) => void] {
  return [
    useDrafts((drafts) => drafts[key] as Draft | undefined),
    (draft) => useDrafts.setState({ [key]: draft }),
  ];
}

const useSecrets = create<Record<string, string>>(() => ({}));

/** The unsaved value of a secret. It is kept only in memory, so it does not survive a reload. */
export function useSecretDraft(key: string): [string, (value: string) => void] {
  return [useSecrets((secrets) => secrets[key] ?? ''), (value) => useSecrets.setState({ [key]: value })];
}
