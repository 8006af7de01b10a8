import type { ReactNode } from "react";

import { Page } from "../../ui/Page.tsx";
import { newTask } from "./steps.ts";
import { TaskTable } from "./TaskTable.tsx";

export default function Tasks(): ReactNode {
  return <Page title="Tasks" actions={[newTask()]}><TaskTable next={[newTask()]} /></Page>;
}
