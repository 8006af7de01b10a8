package sample

import (
	"context"
	"crypto/rand"
	"fmt"
	"time"

	"cloud.google.com/go/civil"
	"github.com/shopspring/decimal"

	"github.com/teleops/teleops/billing"
	"github.com/teleops/teleops/billing/catalog"
	"github.com/teleops/teleops/ent"
	"github.com/teleops/teleops/ent/subscriber"
	"github.com/teleops/teleops/ent/tenant"
	"github.com/teleops/teleops/internal/system"
	"github.com/teleops/teleops/internal/viewer"
	"github.com/teleops/teleops/isp"
	"github.com/teleops/teleops/isp/radius"
	"github.com/teleops/teleops/schema/permission"
	"github.com/teleops/teleops/schema/stored"
	"github.com/teleops/teleops/tenancy"
)

// theISP has a month and a half behind it. Its router is at an address for documentation, which nothing is sent to.
func theISP(operator actor) {
	admin := operator.found(tenant.KindISP, "Sample Broadband", "isp")
	ctx, network := admin.ctx, admin.services.ISP
	admin.sellAs("Sample Broadband", "998422")
	must(admin.billing().CreatePaymentOption(ctx, billing.PaymentOptionInput{Method: "BANK_TRANSFER", Name: "Bank transfer", Instructions: "Sample data: there is no such account."}))
	plans := admin.offerPlans(catalog.Examples, "examples/broadband.yaml")
	must(network.SetBandwidthPool(ctx, isp.SetBandwidthPoolInput{TotalMbps: 4000}))
	north := must(network.CreatePointOfSale(ctx, isp.CreatePointOfSaleInput{Name: "North", Address: new("2 Sample Market"), BandwidthMbps: 2500}))
	south := must(network.CreatePointOfSale(ctx, isp.CreatePointOfSaleInput{Name: "South", BandwidthMbps: 900}))
	must(network.AddIPAddresses(ctx, isp.AddIPAddressesInput{PointOfSaleID: &north.ID, Addresses: "198.51.100.0/28", Gateway: new("198.51.100.1"), DNS: []string{"192.0.2.53"}}))
	admin.inviteFrom(tenancy.ISP, "counter", tenancy.Manager, &viewer.Scope{PointOfSaleID: &north.ID})
	manager := admin.accept("counter")

	const daysAgo = 45
	crowd := admin.newCrowd([]*ent.PointOfSale{north, north, south}, plans)
	crowd.until(daysAgo)
	start, pppoe := time.Now().AddDate(0, 0, -daysAgo), &isp.ConnectionInput{Type: subscriber.ConnectionTypePPPOE}
	home := manager.at(start).connect("Sample Household", "subscriber", north, pppoe, plans["home"], 11_400)
	must(network.ChargeSubscriber(manager.at(start).ctx, isp.ChargeSubscriberInput{Keyed: keyed(), SubscriberID: home.ID, Kind: "INSTALLATION", Amount: decimal.NewFromInt(600)}))
	office := manager.at(start).connect("Sample Clinic", "clinic", north, &isp.ConnectionInput{Type: subscriber.ConnectionTypeSTATIC, MACAddress: new("00:00:5E:00:53:01")}, plans["office"], 36_000)
	hostel := admin.at(start).connect("Sample Hostel", "hostel", south, &isp.ConnectionInput{Type: subscriber.ConnectionTypeDYNAMIC, MACAddress: new("00:00:5E:00:53:02")}, plans["starter"], 6000)
	late := admin.at(start).connect("Sample Tailors", "tailors", south, pppoe, plans["home"], 0)
	crowd.until(0)
	var days []*isp.DailyUsageInput
	for i, who := range []*ent.Subscriber{home, office, hostel, late} {
		must(admin.billing().RunBilling(ctx, billing.AccountInput{AccountID: who.AccountID}))
		for day := 2; day < 16 && who != late; day++ {
			gigabytes := int64(3 + 4*(i%2) + day*(i+5)%6)
			days = append(days, &isp.DailyUsageInput{SubscriberID: who.ID, Day: civil.DateOf(time.Now()).AddDays(-day), UploadBytes: gigabytes * 1e8, DownloadBytes: gigabytes * 1e9})
		}
	}
	must(network.RecordDailyUsage(ctx, isp.RecordDailyUsageInput{Days: days}))
	admin.report(home, crowd.accounts)
	if admin.size == WithHistory {
		admin.bringOver("Sample Library", "library", north, plans["home"], 120)
		admin.bringOver("Sample Hardware", "hardware", north, plans["starter"], 12)
	}

	must(network.InviteSubscriber(manager.ctx, home.ID))
	must(network.RequestCredentials(admin.accept("subscriber").ctx, isp.RequestCredentialsInput{
		CurrentUsername: *home.Username, NewUsername: "sample.home", NewPassword: rand.Text(), Reason: "The old name is hard to remember.",
	}))
}

func (a actor) register(name, mailbox string, pos *ent.PointOfSale, connection *isp.ConnectionInput) *ent.Subscriber {
	return must(a.services.ISP.RegisterSubscriber(a.ctx, isp.RegisterSubscriberInput{
		PointOfSaleID: &pos.ID, Name: name, Email: Email(mailbox), Phone: "+1 202 555 0100", NationalID: new("0000 0000 0000"), AutoRenew: true, Connection: connection,
		Address: &stored.InstallationAddress{Line: "3 Sample Lane", City: new("Sample Town"), State: new("Madhya Pradesh")},
	})).Subscriber
}

// bringOver registers a subscriber who has paid for some more days in another system, as an import does.
func (a actor) bringOver(name, mailbox string, pos *ent.PointOfSale, p *ent.Plan, daysPaid int) {
	who := a.register(name, mailbox, pos, &isp.ConnectionInput{Type: subscriber.ConnectionTypePPPOE})
	must(0, a.services.DB.InTx(system.Context(a.ctx), func(ctx context.Context) error {
		account := must(a.billing().Attend(ctx, who.AccountID))
		must(0, account.TakeOver(ctx, p.ID, new(account.Today().AddDays(daysPaid))))
		return account.Settle(ctx)
	}))
}

// connect registers a subscriber on a plan, with rupees in their wallet.
func (a actor) connect(name, mailbox string, pos *ent.PointOfSale, connection *isp.ConnectionInput, p *ent.Plan, wallet int64) *ent.Subscriber {
	who := a.register(name, mailbox, pos, connection)
	if wallet > 0 {
		must(a.billing().TopUpWallet(a.ctx, billing.TopUpWalletInput{AccountID: who.AccountID, Receipt: transfer(wallet)}))
	}
	must(a.billing().Subscribe(a.ctx, billing.SubscribeInput{Keyed: keyed(), AccountID: &who.AccountID, PlanChoice: billing.PlanChoice{PlanID: p.ID}}))
	return who
}

// report has a new router tell of one subscriber's evening online, and of a month of others' data.
func (a actor) report(who *ent.Subscriber, othersAccounts []string) {
	router := must(a.services.ISP.CreateRouter(a.ctx, isp.CreateRouterInput{Name: "North exchange", Address: "192.0.2.1", Secret: rand.Text(), DisconnectPort: 3799, SignsRequests: true}))
	key := must(a.services.Tenancy.CreateAPIKey(a.ctx, tenancy.CreateAPIKeyInput{Name: "FreeRADIUS", Permissions: []string{string(permission.NetworkServe)}}))
	asServer := viewer.With(a.ctx, must(a.services.Tenancy.Authenticate(a.ctx, key.Secret, "")))
	must(0, a.services.ISP.TakeReport(asServer, router.Address, radius.Report{
		Kind: radius.Stop, ID: "81000001", Username: *who.Username, Address: new("203.0.113.20"), Seconds: 14_400, Upload: 310e6, Download: 4200e6,
	}))
	others := must(a.services.DB.Subscriber.Query().Where(subscriber.AccountIDIn(othersAccounts...), subscriber.DownloadKbpsNotNil()).Order(subscriber.ByID()).Limit(12).All(a.ctx))
	for i, other := range others {
		var days []*isp.DailyUsageInput
		for day := 1; day <= 30; day++ {
			tenths := int64(20 + (day*7+i*13)%31 + 14*(day%7/5))
			days = append(days, &isp.DailyUsageInput{SubscriberID: other.ID, Day: civil.DateOf(time.Now()).AddDays(-day), UploadBytes: tenths * 12e6, DownloadBytes: tenths * 1e8})
		}
		must(a.services.ISP.RecordDailyUsage(a.ctx, isp.RecordDailyUsageInput{Days: days}))
		must(0, a.services.ISP.TakeReport(asServer, router.Address, radius.Report{
			Kind: radius.Interim, ID: fmt.Sprint(82000000 + i), Username: *other.Username, Address: new(fmt.Sprint("203.0.113.", 30+i)), Seconds: 5400, Upload: 90e6, Download: 1300e6,
		}))
	}
}
