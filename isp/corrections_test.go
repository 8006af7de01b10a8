package isp_test

import (
	"strings"
	"testing"

	"github.com/stretchr/testify/require"

	. "github.com/teleops/teleops/app/apptest"
)

func (p provider) passwordOf(username string) string {
	return p.Packet("authorize", V{"User-Name": username}).Get("control:Cleartext-Password.value.0").Str
}

// correctWith imports a sheet that must change its one subscriber, and then change nothing more.
func (p provider) correctWith(t *testing.T, file string) {
	t.Helper()
	p.s.WritesNothing(func() { require.Equal(t, "[false,0,1,0]", p.load(file, V{"dryRun": true})) })
	require.Equal(t, "[true,0,1,0]", p.load(file, nil))
	p.s.WorkJobs()
	require.Equal(t, "[true,0,0,1]", p.load(file, nil))
}

func remarksOn(c *Client, file string) string {
	report := c.Upload("importSubscribers", nil, []byte(file), "unchanged remarks { cause { reason } }").OK()
	return report.Get("unchanged").String() + " " + strings.Join(Strings(report.Get("remarks.#.cause.reason")), " ")
}

func TestACorrectedSheetCorrectsSubscribers(t *testing.T) {
	t.Parallel()
	t.Run("password", func(t *testing.T) {
		t.Parallel()
		p := newProvider(t)
		p.bringIn(t, ashaRow("plan,password", "Home 100,mistyped"))
		p.correctWith(t, ashaRow("plan,password", "Home 100,right one"))
		require.Equal(t, "right one", p.passwordOf("asha01"))
	})
	t.Run("MAC address, and then the kind of connection", func(t *testing.T) {
		t.Parallel()
		p := newProvider(t)
		const row = "name,phone,email,address,state,mac\nAsha,9876543210,asha@demo.example,1 Test Lane,MP,"
		who := p.bringIn(t, row+"02-00-5e-10-20-30")
		p.correctWith(t, row+"02-00-5e-10-20-31")
		require.Equal(t, "DYNAMIC 02:00:5E:10:20:31", who.Has("connectionType", "macAddress"))
		p.correctWith(t, ashaRow("password", "secret"))
		require.Equal(t, "[true,0,0,1]", p.load(row, nil), "blank cells leave the connection")
		require.Equal(t, "PPPOE asha01", who.Has("connectionType", "username"))
	})
	t.Run("plan, which keeps the paid days", func(t *testing.T) {
		t.Parallel()
		p := newProvider(t)
		who := p.bringIn(t, ashaRow("plan,renews on", "Home 100,01/06/2031"))
		p.correctWith(t, ashaRow("plan,renews on", "Office 200,01/06/2031"))
		require.Equal(t, "Office 200 2031-06-01 0.00", who.Has("subscription.plan.name", "subscription.renewsOn", "balance.amount"))
		require.Empty(t, who.Each("invoices", "id"))
	})
	t.Run("plan that was invoiced here", func(t *testing.T) {
		t.Parallel()
		p := newProvider(t)
		who := p.bringIn(t, ashaRow("plan", "Home 100"))
		p.correctWith(t, ashaRow("plan", "Office 200"))
		equal(t, who.Each("invoices", "status", "total.amount"), "CREDITED 942.82", "ISSUED 2832.00")
	})
	t.Run("plan that was missing, and then the paid day", func(t *testing.T) {
		t.Parallel()
		p := newProvider(t)
		who := p.bringIn(t, ashaRow("plan", ""))
		p.correctWith(t, ashaRow("plan", "Home 100"))
		p.correctWith(t, ashaRow("plan,paid until", "Home 100,31/05/2031"))
		require.Equal(t, "2031-06-01 0.00", who.Has("subscription.renewsOn", "balance.amount"))
	})
}

func TestImportSaysWhatItLeftUnused(t *testing.T) {
	t.Parallel()
	p := newProvider(t)
	file := ashaRow("plan,paid until", "Home 100,31/05/2031")
	who := p.bringIn(t, file)
	manager := p.NewManager("north", p.POS)
	require.Equal(t, "1 ", remarksOn(manager, file))
	require.Equal(t, "1 PAID_DAY_NEEDS_BILLING_RIGHT", remarksOn(manager, ashaRow("plan,paid until", "Home 100,30/06/2031")))
	require.Equal(t, "1 PAID_DAY_OUT_OF_RANGE", remarksOn(p.Client, ashaRow("plan,paid until", "Home 100,30/06/2030")))
	who.Must("changePlan", With(subscription(who), "planID", p.plans["office"]))
	require.Equal(t, "1 PAID_DAYS_WERE_CREDITED", remarksOn(p.Client, file), "an old sheet does not give the credited days again")
	require.Contains(t, p.load(ashaRow("paid until,renews on", "31/05/2031,31/05/2031"), nil), "renewsOn is")
}

func TestImportShowsThePasswordsThatItMade(t *testing.T) {
	t.Parallel()
	p := newProvider(t)
	file := []byte(ashaRow("plan,password", "Home 100,") + "Bina,9876543211,bina@demo.example,2 Test Lane,MP,bina01,Home 100,her own\n")
	const selection = "madePasswords { row username password }"
	require.JSONEq(t, `[{"row":2,"username":"asha01","password":null}]`, p.Upload("importSubscribers", V{"dryRun": true}, file, selection).OK().Get("madePasswords").Raw)
	made := p.Upload("importSubscribers", nil, file, selection).OK().Get("madePasswords").Array()
	p.s.WorkJobs()
	require.Len(t, made, 1)
	require.Len(t, made[0].Get("password").Str, 16)
	require.Equal(t, p.passwordOf("asha01"), made[0].Get("password").Str)
}
