import { mdiAlertOutline, mdiInformationOutline } from "@mdi/js";
import type { ComponentChildren, VNode } from "preact";
import { Icon } from "./icon.tsx";

export function PageHead({
  title,
  lead,
  children,
}: {
  title: string;
  lead: string;
  children?: ComponentChildren;
}): VNode {
  return (
    <div class="page-head">
      <div>
        <h1 tabIndex={-1}>{title}</h1>
        <p class="muted">{lead}</p>
      </div>
      {children}
    </div>
  );
}

export function Note({ tone, children }: { tone: "rest" | "warning" | "danger"; children: ComponentChildren }): VNode {
  return (
    <div class={`note ${tone}`} role={tone === "danger" ? "alert" : undefined}>
      <Icon path={tone === "rest" ? mdiInformationOutline : mdiAlertOutline} />
      <div>{children}</div>
    </div>
  );
}
