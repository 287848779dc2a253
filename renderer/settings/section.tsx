import { useId, type ReactNode } from 'react';

export function Section({ title, children }: { title: string; children: ReactNode }): ReactNode {
  const id = useId();
  return (
    <section aria-labelledby={id}>
      <h2 id={id} className="mb-2 font-semibold">
        {title}
      </h2>
      <div className="divide-y rounded-lg border bg-raised">{children}</div>
    </section>
  );
}

interface SettingProps {
  name: string;
  detail: ReactNode;
  /** The control that changes the setting. */
  children?: ReactNode;
}

export function Setting({ name, detail, children }: SettingProps): ReactNode {
  return (
    <div className="flex items-center gap-4 px-4 py-2.5">
      <div className="min-w-0 flex-1">
        <h3 className="font-medium">{name}</h3>
        <p className="text-sm break-words text-muted">{detail}</p>
      </div>
      {children}
    </div>
  );
}
