import { Button, Text } from "@mantine/core";
import { useHotkeys } from "@mantine/hooks";
import { IconSearch } from "@tabler/icons-react";
import { lazy, type ReactNode, Suspense } from "react";

import { openDialog } from "../ui/dialog.tsx";
import { Loading } from "../ui/states.tsx";

const Search = lazy(() => import("./Search.tsx"));

function openSearch(): void {
  openDialog({ title: "Search", content: <Suspense fallback={<Loading />}><Search /></Suspense> });
}

export function SearchButton(): ReactNode {
  useHotkeys([["mod+K", openSearch], ["/", openSearch]]);
  return (
    <Button variant="default" fw={400} onClick={openSearch} leftSection={<IconSearch size={14} />} aria-keyshortcuts="Control+K /">
      Search<Text span size="xs" c="dimmed" ml="xl" visibleFrom="sm" aria-hidden>Ctrl K</Text>
    </Button>
  );
}
