import auditTrail from "./AuditTrail.graphql?raw";
import billing from "./Billing.graphql?raw";
import countEquipment from "./CountEquipment.graphql?raw";
import earnings from "./Earnings.graphql?raw";
import invoicesByMonth from "./InvoicesByMonth.graphql?raw";
import sites from "./Sites.graphql?raw";
import subscribers from "./Subscribers.graphql?raw";
import tasks from "./Tasks.graphql?raw";
import vendorChain from "./VendorChain.graphql?raw";
import vendors from "./Vendors.graphql?raw";
import verifyEquipment from "./VerifyEquipment.graphql?raw";
import watchProgress from "./WatchProgress.graphql?raw";
import whoAmI from "./WhoAmI.graphql?raw";

/** GraphiQL names each tab after its operation. */
export const exampleTabs = [
  whoAmI, sites, tasks, countEquipment, vendorChain, vendors, billing, auditTrail, watchProgress,
  invoicesByMonth, earnings, subscribers, verifyEquipment,
].map((query) => ({ query }));
