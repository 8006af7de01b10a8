package billing_test

import (
	"fmt"
	"maps"
	"strings"
	"testing"
	"time"

	"github.com/stretchr/testify/require"

	. "github.com/teleops/teleops/app/apptest"
	"github.com/teleops/teleops/internal/fault"
	"github.com/teleops/teleops/schema/permission"
)

// register takes a vendor through registration and approval.
func register(s *Server, mailbox string, billing V) *Client {
	s.Anonymous().Mutate("register", V{"tenant": V{"kind": "VENDOR", "name": mailbox}, "admin": Person(mailbox), "billing": billing}).OK()
	s.Anonymous().Mutate("verifyEmail", V{"token": s.MailedToken(mailbox)}).OK()
	s.As("operator").Create("approveTenant", V{"tenantID": s.Column("SELECT id FROM tenants WHERE name = $1", mailbox)[0]})
	return s.As(mailbox)
}

func paying(planID string) V {
	return V{"planID": planID, "details": V{"country": "PK"}, "paymentMethod": "BANK_TRANSFER"}
}

func addSite(c *Client, n int) *Response {
	return c.Mutate("createSite", V{"code": fmt.Sprint("S", n), "name": "Site", "latitude": 1, "longitude": 1})
}

func TestWhereNoPlanIsSoldTenantsAreUnlimitedAndUnbilled(t *testing.T) {
	t.Parallel()
	s := start(t, "2031-01-01")
	c := register(s, "new", nil)
	require.Equal(t, 5, succeeded(AtOnce(5, func(i int) *Response { return addSite(c, i) })))
	require.Empty(t, c.List("billingAccounts", "id"))
}

func TestRegistrationStartsTheFreeTrialWithItsCreditsAndLimits(t *testing.T) {
	t.Parallel()
	s := start(t, "2031-01-01")
	plans := s.As("operator").Sell("tiers")
	c := register(s, "new", nil)
	a := c.OwnAccount()
	equal(t, a.Each("subscriptions", "plan.name", "status"), "Free TRIAL")
	require.Equal(t, "1000", creditsLeft(a))
	require.Equal(t, 1, succeeded(AtOnce(6, func(i int) *Response { return addSite(c, i) })))
	c.Mutate("inviteMember", Invitee("second")).Fails(fault.LimitExceeded)
	c.Upload("importSites", V{}, []byte("code,lat,long\nA,1,1\n"), "created").Fails(fault.LimitExceeded)
	s.As("operator").Mutate("recordUsage", V{"accountID": a.ID, "events": []V{Event("sites", "0")}}).FailsAt(fault.InvalidInput, "events.0.meter")
	s.RunOn("2031-01-15")
	equal(t, a.Each("subscriptions", "status"), "ACTIVE")
	require.Empty(t, bills(a))

	change := With(on(a.Last("subscriptions")), "planID", plans["starter"])
	a.Step("changePlan", change).FailsAt(fault.InvalidInput, "details.country", "paymentMethod")
	maps.Copy(change, paying(plans["starter"]))
	sub := a.Must("changePlan", change)
	equal(t, a.Each("invoices", "currency", "subtotal.amount"), "PKR 8062.00")
	addSite(c, 10).Fails(fault.LimitExceeded)
	a.By(s.As("operator")).PayAll()
	require.Equal(t, 2, succeeded(AtOnce(5, func(i int) *Response { return c.Mutate("inviteMember", Invitee(fmt.Sprint("colleague", i))) })))
	require.JSONEq(t, `[{"used":"1","limit":"3","nearLimit":false},{"used":"3","limit":"3","nearLimit":true}]`, a.Ask("meterReadings", V{"accountID": a.ID}, "used limit nearLimit").OK().Raw)

	a.Must("cancelSubscription", on(sub))
	require.Equal(t, "1", addSite(c, 10).Fails(fault.LimitExceeded).Get("extensions.details.maximum").Raw, "cancelling never lifts limits")
	a.Subscribe(s.As("operator").Sell(PriceList("other", ""))["other"])
	c.Mutate("inviteMember", Invitee("fourth")).Fails(fault.LimitExceeded)
}

func TestPaidRegistration(t *testing.T) {
	t.Parallel()
	s := start(t, "2031-01-01")
	plans := s.As("operator").Sell("tiers")
	attempt := func(billing V) *Response {
		return s.Anonymous().Mutate("register", V{"tenant": V{"kind": "VENDOR", "name": "Refused"}, "admin": Person("refused"), "billing": billing})
	}
	attempt(V{"planID": plans["growth"]}).FailsAt(fault.InvalidInput, "billing.details.country", "billing.paymentMethod")
	attempt(paying(s.As("operator").Sell("circles")["circle"])).FailsAt(fault.NotFound, "billing.planID")
	attempt(paying(s.As("backup").Sell("tiers")["growth"])).FailsAt(fault.NotFound, "billing.planID")

	payer, idler := register(s, "payer", paying(plans["starter"])), register(s, "idler", paying(plans["starter"]))
	a, b := payer.OwnAccount(), idler.OwnAccount()
	equal(t, a.Each("invoices", "subtotal.amount", "dueOn"), "8062.00 2031-01-08")
	equal(t, a.Each("subscriptions", "status"), "PENDING_PAYMENT")
	require.Contains(t, s.LastMail("payer").Body, "by 8 Jan 2031")
	addSite(payer, 1).OK()
	require.Empty(t, creditsLeft(a))
	a.By(s.As("operator")).PayAll()
	require.Equal(t, "5000", creditsLeft(a))

	addSite(idler, 1).OK()
	s.RunOn("2031-01-16")
	equal(t, append(a.Each("subscriptions", "status"), b.Each("subscriptions", "status")...), "ACTIVE", "EXPIRED")
	equal(t, b.Each("invoices", "status"), "CREDITED")
	addSite(idler, 2).Fails(fault.LimitExceeded)
	equal(t, s.NewVendor("invited").OwnAccount().Each("subscriptions", "plan.name"), "Free")
}

func TestWithNoFreePlanCancellingLocks(t *testing.T) {
	t.Parallel()
	s := start(t, "2031-01-01")
	plan := s.As("operator").Sell(PriceList("only", flat("100")))["only"]
	s.Anonymous().Mutate("register", V{"tenant": V{"kind": "VENDOR", "name": "New"}, "admin": Person("new")}).FailsAt(fault.InvalidInput, "billing.planID")
	c := register(s, "new", paying(plan))
	a := c.OwnAccount()
	a.Must("cancelSubscription", on(a.Last("subscriptions")))
	addSite(c, 1).Fails(fault.PaymentRequired)
	require.Equal(t, "NO_PLAN", a.Is("lockReason"))
	c.Create("subscribe", Once(V{"planID": plan}))
	addSite(c, 1).OK()

	s.RunOn("2031-01-16")
	a.Subscribe(plan)
	addSite(c, 2).Fails(fault.PaymentRequired) // It let an invoice lapse, and is not trusted twice.
	a.By(s.As("operator")).PayAll()
	addSite(c, 2).OK()
}

func TestLockedTenantSeesBillsAndSendsWhatItCapturedBefore(t *testing.T) {
	t.Parallel()
	s := Start(t)
	crew, technician := s.As("crew"), s.As("technician")
	task := s.SendToCrew(s.As("circle").NewTask(3))
	key := s.WithToken(crew.Mutate("createAPIKey", V{"name": "Bot", "permissions": []string{"tasks.read"}}, "secret").OK().Get("secret").Str)
	a := s.As("operator").AccountFor(crew.ID())
	id := a.Must("createInvoice", OneOff("100"))
	before := time.Now()
	a.Must("lockAccount", V{"reason": "Unpaid"})

	for _, c := range []*Client{crew, technician, key} {
		c.Do("{ tasks { totalCount } }").Fails(fault.PaymentRequired)
	}
	crew.Mutate("createTeam", V{"name": "New", "memberIDs": []string{}}).Fails(fault.PaymentRequired)
	require.Equal(t, `["billing.pay","billing.read"]`, crew.Query("{ viewer { permissions } }").Get("viewer.permissions").Raw)
	require.Contains(t, string(s.File(crew.Node(id, "file { url }").Get("file"))), "%PDF")
	technician.Do("{ invoices { totalCount } }").Fails(fault.Forbidden)
	equal(t, Strings(technician.Push(Queued(task.Items[0], "A", before), Queued(task.Items[1], "B", time.Now())).Get("#.status")), "APPLIED", "RETRY")
	technician.Mutate("uploadPhoto", With(Photo(task.Items[0], "EQUIPMENT_FOUND", 1), "fix", FixAt(before))).OK()
	technician.Mutate("uploadPhoto", With(Photo(task.Items[0], "EQUIPMENT_FOUND", 2), "fix", FixAt(time.Now()))).Fails(fault.PaymentRequired)
	require.True(t, s.As("circle").Sees(task.ID))

	a.Must("unlockAccount", nil)
	key.Query("{ tasks { totalCount } }")
}

func TestOnlyThePlatformsLockTouchesAccess(t *testing.T) {
	t.Parallel()
	s := Start(t)
	s.As("backup").AccountFor(s.As("circle").ID()).Must("lockAccount", V{"reason": "Unpaid"})
	addSite(s.As("circle"), 1).OK()

	s.As("operator").AccountFor(s.As("rival").ID()).Must("lockAccount", V{"reason": "Unpaid"})
	addSite(s.As("outsider"), 1).Fails(fault.PaymentRequired)
	s.As("outsider").Mutate("subscribe", Once(V{"planID": s.As("operator").Sell("tiers")["free"]})).Fails(fault.Forbidden)
}

func TestPlatformMetersLimitProjectsVendorsAndStorage(t *testing.T) {
	t.Parallel()
	s := Start(t)
	plan := s.As("operator").Sell(PriceList("tight", `limits: [{meter: projects, maximum: 1}, {meter: vendors, maximum: 1}, {meter: storage_mb, maximum: 0.001}],
		meters: [{key: projects, name: Projects, aggregation: PEAK}, {key: vendors, name: Vendors, aggregation: PEAK}, {key: storage_mb, name: Storage, aggregation: PEAK}]`))["tight"]
	s.As("operator").AccountFor(s.As("rival").ID()).Subscribe(plan)
	circle := s.As("outsider") // It has no account, and so counts towards its corporate's.
	first := circle.Create("createProject", V{"name": "One"})
	circle.Mutate("createProject", V{"name": "Two"}).Fails(fault.LimitExceeded)
	archive := func(archived bool) *Response {
		return circle.Call("updateProject", V{"id": first, "input": V{"archived": archived}})
	}
	task := circle.NewTaskWith(circle.NewSite(), V{"projectID": first, "checklist": []V{{"equipment": "Radio"}}})
	archive(true).FailsAt(fault.Conflict, "archived")
	circle.Create("cancelTask", task.Input())
	archive(true).OK()
	circle.Create("createProject", V{"name": "Two"})
	archive(false).Fails(fault.LimitExceeded)
	circle.Mutate("inviteVendor", Offer(s.As("backup"), "")).Fails(fault.LimitExceeded)

	rigger := s.As("rigger")
	photo := With(Photo(rigger.First("verifications"), "SITE_OVERVIEW", 1), "fix", With(With(Fix(0, 5), "latitude", 10.0261), "longitude", 76.3083))
	require.NotContains(t, rigger.Mutate("uploadPhoto", photo).Fails(fault.LimitExceeded).Raw, "0.001")
}

func TestPeakOfThePlatformsMeterStartsAfreshEachPeriod(t *testing.T) {
	t.Parallel()
	s, c := seller(t, "2031-01-01")
	a := s.As("operator").AccountFor(c.ID())
	a.Subscribe(s.As("operator").Sell(PriceList("seats",
		"meters: [{key: users, name: Users, aggregation: PEAK}], charges: [{key: users, name: Users, meter: users, price: {model: PER_UNIT, amount: 100}}]"))["seats"])
	a.TopUp("1000")
	c.Create("deactivateMember", V{"memberID": c.NewColleague("brief").Viewer().MemberID})
	s.RunOn("2031-03-01")
	equal(t, a.Each("invoices", "subtotal.amount"), "200.00", "100.00")
}

func TestTenantTakesOnlyWhatIsOnOfferAndWithinItsLimit(t *testing.T) {
	t.Parallel()
	s, vendor := seller(t, "2031-01-01")
	plans, crew := vendor.Sell(PriceList("small", flat("100"), "large", flat("900"))), s.As("crew")
	internal := vendor.Sell("retainer")["retainer"]
	buyer := crew.Employ("buyer", V{"designationID": crew.NewDesignation("Buyer", permission.BillingRead, permission.BillingPay), "spendingLimit": INR("500")})
	take := func(plan string) V { return Once(With(paying(plan), "details", V{"country": "IN"})) }
	s.WritesNothing(func() {
		buyer.Mutate("subscribe", take(internal)).FailsAt(fault.NotFound, "planID")
		buyer.Mutate("subscribe", take(plans["large"])).Fails(fault.Forbidden)
		buyer.Mutate("subscribe", With(take(plans["small"]), "startsOn", "2031-01-01")).Fails(fault.Forbidden)
		buyer.Mutate("subscribe", take(s.Column("SELECT id FROM plans WHERE key = 'town'")[0])).FailsAt(fault.Forbidden, "planID")
	})
	buyer.Create("subscribe", take(plans["small"]))
	equal(t, vendor.List("invoices", "number"), "INV/30-31/00001")
}

func TestDeletedTenantIsBilledNoMoreAndItsInvoicesOutlastIt(t *testing.T) {
	t.Parallel()
	s := Start(t)
	leaver := s.As("vendor")
	a := s.As("operator").AccountFor(leaver.ID())
	sub := a.Must("subscribe", V{"planID": s.As("operator").Sell(PriceList("basic", flat("100")))["basic"], "startsOn": time.Now().AddDate(0, 0, -5).Format(time.DateOnly)})
	leaver.Create("deleteTenant", V{"tenantID": leaver.ID(), "confirmSlug": leaver.Slug()})
	s.WorkJobs()
	require.Equal(t, "CANCELLED", a.Show(sub, "status"))
	s.Exec("UPDATE tenants SET purge_at = now() WHERE status = 'CANCELLED'")
	s.Sweep()
	equal(t, a.Each("invoices", "payerDetails.name", "payer.status"), "Sample Infra PURGED")
	equal(t, s.Column("SELECT DISTINCT concat(name, email) FROM customers WHERE seller_id = $1", a.Is("payer.id")), "Erased")
	s.RequireBalanced()
}

func TestPayerCannotDropWhatWasAgreedOrDodgeTaxOrApproval(t *testing.T) {
	t.Parallel()
	s := start(t, "2031-01-01")
	operator, corporate := s.As("operator"), s.As("corporate")
	a := corporate.OwnAccount()
	a.Step("cancelSubscription", on(a.Last("subscriptions"))).Fails(fault.Forbidden)
	a.Update(V{"details": V{"country": "US"}}).FailsAt(fault.Forbidden, "details.country")
	plan := operator.Sell(PriceList("small", flat("10")))["small"]
	s.As("mumbai").Mutate("subscribe", Once(V{"planID": plan, "paymentMethod": "BANK_TRANSFER"})).Fails(fault.Forbidden)
	a.By(operator).Must("lockAccount", V{"reason": "Unpaid"})
	a.Step("consolidateAccounts", V{"circleAccountIDs": []string{}}).Fails(fault.PaymentRequired)

	vendor, client := s.As("backup"), s.As("circle")
	vendor.Mutate("setSellerSettings", V{"invoicesNeedApproval": true}).OK()
	b := vendor.AccountFor(client.ID())
	b.Subscribe(vendor.Sell(strings.Replace(PriceList("metered", perUnit("1000")), "test", "metered", 1))["metered"])
	s.SetClock("2031-02-02")
	b.Must("runBilling", nil)
	b.Use(at(Event("uses", "900"), "2031-01-20")).OK()
	client.Create("subscribe", Once(V{"planID": vendor.Sell(PriceList("small", flat("10")))["small"], "paymentMethod": "BANK_TRANSFER"}))
	equal(t, bills(b), "PENDING_APPROVAL 900010.00")
}
