import { type JSX, type ReactNode, useEffect, useRef } from "react";

interface Props {
  title: string;
  back?: { href: string; label: string };
  children: ReactNode;
}

export function Page({ title, back, children }: Props): JSX.Element {
  const heading = useRef<HTMLHeadingElement>(null);
  useEffect(() => {
    document.title = `${title} · Teleops Field`;
    scrollTo(0, 0);
    heading.current?.focus({ preventScroll: true });
  }, [title]);
  return (
    <>
      <header>
        {back && <a href={back.href} aria-label={back.label}>‹</a>}
        <h1 ref={heading} tabIndex={-1}>{title}</h1>
      </header>
      <main>{children}</main>
    </>
  );
}

export function Fault({ id, children }: { id?: string; children?: string }): JSX.Element | null {
  return children ? <p id={id} role="alert" className="notice bad">{children}</p> : null;
}

export function Progress({ done, total }: { done: number; total: number }): JSX.Element {
  return <div className="progress"><progress value={done} max={total || 1} aria-label="Items done" /><b>{done} of {total} done</b></div>;
}
