schema:
  - graph/sdl/*.graphql

exec:
  layout: follow-schema
  dir: graph
  package: graph

resolver:
  layout: follow-schema
  dir: resolvers
  package: resolvers
  omit_template_comment: true
  omit_resolver_embedding: true

# Every type is bound to an ent row or a domain type, so there are no generated models.
autobind:
  - github.com/teleops/teleops/ent
  - github.com/teleops/teleops/schema/stored
  - github.com/teleops/teleops/notify/webhooks
  - github.com/teleops/teleops/notify/notices
  - github.com/teleops/teleops/internal/installation
  - github.com/teleops/teleops/tenancy
  - github.com/teleops/teleops/fieldwork
  - github.com/teleops/teleops/fieldwork/report
  - github.com/teleops/teleops/billing
  - github.com/teleops/teleops/billing/catalog
  - github.com/teleops/teleops/billing/documents
  - github.com/teleops/teleops/billing/exchange
  - github.com/teleops/teleops/billing/merchants
  - github.com/teleops/teleops/billing/payouts
  - github.com/teleops/teleops/billing/pricing
  - github.com/teleops/teleops/billing/reports
  - github.com/teleops/teleops/isp
  - github.com/teleops/teleops/isp/insight
  - github.com/teleops/teleops/aggregate

skip_validation: true
skip_mod_tidy: true
omit_complexity: true
omit_root_models: true
omit_typed_input_unmarshalers: true
omit_gqlgen_version_in_file_notice: true

models:
  ID: { model: github.com/teleops/teleops/internal/scalar.ID }
  String: { model: github.com/teleops/teleops/internal/scalar.String }
  Float: { model: github.com/teleops/teleops/internal/scalar.Float }
  Time: { model: github.com/teleops/teleops/internal/scalar.Time }
  Decimal: { model: github.com/teleops/teleops/internal/scalar.Decimal }
  Money: { model: github.com/teleops/teleops/internal/money.Money }
  MoneyInput: { model: github.com/teleops/teleops/internal/money.Input }
  Fix: { model: github.com/teleops/teleops/internal/geo.Fix }
  FixInput: { model: github.com/teleops/teleops/internal/geo.Fix }
  Point: { model: github.com/teleops/teleops/internal/geo.Point }
  PointInput: { model: github.com/teleops/teleops/internal/geo.Point }
  BoxInput: { model: github.com/teleops/teleops/internal/geo.Box }
  Location: { model: github.com/teleops/teleops/internal/picture.Location }
  SheetFormat: { model: github.com/teleops/teleops/internal/sheets.Format }
  ImportStatus: { model: github.com/teleops/teleops/ent/importrun.Status }
  SpecificationInput: { model: github.com/teleops/teleops/schema/stored.Specification }
  UnplannedInput: { model: github.com/teleops/teleops/schema/stored.Unplanned }
  Actionable: { model: github.com/teleops/teleops/internal/actions.Actionable }
  JSON: { model: github.com/99designs/gqlgen/graphql.Map }
  Cause: { model: github.com/teleops/teleops/internal/fault.Field }
  # What a vendor that has lost a task may know of its late evidence differs from what the task's parties may.
  Finding: { fields: { distanceMeters: { resolver: true }, heldBecause: { resolver: true }, heldCauses: { resolver: true } } }
  Photo: { fields: { distanceMeters: { resolver: true }, heldBecause: { resolver: true }, heldCauses: { resolver: true } } }
  ImportRun: { fields: { failureCauses: { resolver: true } } }
  Viewer: { model: github.com/teleops/teleops/tenancy.Profile }
  Int64: { model: github.com/99designs/gqlgen/graphql.Int64 }
  Scope: { model: github.com/teleops/teleops/internal/viewer.Scope }
  ScopeInput: { model: github.com/teleops/teleops/internal/viewer.Scope }
  ContactInput: { model: github.com/teleops/teleops/schema/stored.Contact }
  AuditChange: { model: github.com/teleops/teleops/schema/stored.Change }
  TenantSettings: { model: github.com/teleops/teleops/tenancy.TenantSettings }
  TenantSettingsInput: { model: github.com/teleops/teleops/tenancy.TenantSettings }
  PermissionVerdict: { model: github.com/teleops/teleops/tenancy/rights.Verdict }
  Date: { model: github.com/teleops/teleops/internal/scalar.Date }
  Period: { model: github.com/teleops/teleops/internal/calendar.Period }
  BillingCycle: { model: github.com/teleops/teleops/internal/calendar.Cycle }
  BillingTiming: { model: github.com/teleops/teleops/schema/stored.Timing }
  PriceBasis: { model: github.com/teleops/teleops/schema/stored.Basis }
  Quote: { model: github.com/teleops/teleops/billing/pricing.Totals }
  CreditBalance: { model: github.com/teleops/teleops/billing/credits.Balance }
  DocumentFormat: { model: github.com/teleops/teleops/billing/documents.Format }
  RegisterFormat: { model: github.com/teleops/teleops/billing/documents.Format }
  AddOnTermsInput: { model: github.com/teleops/teleops/schema/stored.AddOn }
  PriceInput: { model: github.com/teleops/teleops/schema/stored.Price }
  TierInput: { model: github.com/teleops/teleops/schema/stored.Tier }
  PlanTermsInput: { model: github.com/teleops/teleops/schema/stored.PlanTerms }
  MeterInput: { model: github.com/teleops/teleops/schema/stored.Meter }
  ChargeInput: { model: github.com/teleops/teleops/schema/stored.Charge }
  SegmentPriceInput: { model: github.com/teleops/teleops/schema/stored.SegmentPrice }
  UsageLimitInput: { model: github.com/teleops/teleops/schema/stored.UsageLimit }
  CreditRuleInput: { model: github.com/teleops/teleops/schema/stored.CreditRule }
  CreditOfferInput: { model: github.com/teleops/teleops/schema/stored.CreditOffer }
  DiscountInput: { model: github.com/teleops/teleops/schema/stored.Discount }
  DepositInput: { model: github.com/teleops/teleops/schema/stored.Deposit }
  PartyInput: { model: github.com/teleops/teleops/schema/stored.Party }
  SellerSettingsInput: { model: github.com/teleops/teleops/schema/stored.SellerSettings }
  PrepaymentBonusInput: { model: github.com/teleops/teleops/schema/stored.PrepaymentBonus }
  AutoPurchaseInput: { model: github.com/teleops/teleops/schema/stored.AutoPurchase }
  NoticeSettingsInput: { model: github.com/teleops/teleops/schema/stored.NoticeSettings }
  NoticeCostInput: { model: github.com/teleops/teleops/schema/stored.NoticeCost }
  SignupInput: { model: github.com/teleops/teleops/schema/stored.Signup }
  InternetTermsInput: { model: github.com/teleops/teleops/schema/stored.InternetTerms }
  DataCapInput: { model: github.com/teleops/teleops/schema/stored.DataCap }
  InstallationAddressInput: { model: github.com/teleops/teleops/schema/stored.InstallationAddress }
  ImportSitesInput: { model: github.com/teleops/teleops/fieldwork.ImportFileInput }
  ImportSubscribersInput: { model: github.com/teleops/teleops/fieldwork.ImportFileInput }
  RegistrationMode: { model: github.com/teleops/teleops/internal/installation.RegistrationMode }
  TaskGrouping: { model: github.com/teleops/teleops/aggregate.Grouping }
  VerificationGrouping: { model: github.com/teleops/teleops/aggregate.Grouping }
  SiteGrouping: { model: github.com/teleops/teleops/aggregate.Grouping }
  SubscriberGrouping: { model: github.com/teleops/teleops/aggregate.Grouping }
  InvoiceGrouping: { model: github.com/teleops/teleops/aggregate.Grouping }
  PaymentGrouping: { model: github.com/teleops/teleops/aggregate.Grouping }
  UsageEventGrouping: { model: github.com/teleops/teleops/aggregate.Grouping }
  # These have a column of the same name, which not every reader of the row may see.
  AuditEntry: { fields: { changes: { resolver: true } } }
  Relationship: { fields: { statusReason: { resolver: true } } }
