import sites from "./Sites.graphql?raw";
import tasks from "./Tasks.graphql?raw";
import vendorChain from "./VendorChain.graphql?raw";
import verifyEquipment from "./VerifyEquipment.graphql?raw";
import watchProgress from "./WatchProgress.graphql?raw";
import whoAmI from "./WhoAmI.graphql?raw";

/** GraphiQL names each tab after its operation. */
export const exampleTabs = [whoAmI, sites, tasks, vendorChain, watchProgress, verifyEquipment].map((query) => ({ query }));
