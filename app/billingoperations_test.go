package app_test

import (
	"strings"
	"time"

	. "github.com/teleops/teleops/app/apptest"
	"github.com/teleops/teleops/billing/gateways"
	"github.com/teleops/teleops/internal/viewer"
	"github.com/teleops/teleops/schema/permission"
)

var readBills, cashiers = []viewer.Permission{permission.BillingRead}, []viewer.Permission{permission.PaymentsManage}

// customerAccount is the sample vendor's account that has a subscription, credits, an unpaid invoice and a draft.
func customerAccount(s *Server) Account {
	return Account{Client: s.As("vendor"), ID: s.Column("SELECT id FROM billing_accounts WHERE customer_id IS NOT NULL AND NOT sandbox ORDER BY id")[0]}
}

func invoiceThatIs(s *Server, status string) V {
	return V{"invoiceID": s.Column("SELECT id FROM invoices WHERE account_id = $1 AND status = $2", customerAccount(s).ID, status)[0]}
}

func awaitingApproval(s *Server) V {
	s.As("vendor").Mutate("setSellerSettings", V{"invoicesNeedApproval": true}).OK()
	return V{"invoiceID": customerAccount(s).Must("createInvoice", OneOff("1"))}
}

func subscription(s *Server) V { return V{"subscriptionID": customerAccount(s).Last("subscriptions")} }

// bySeller is a step of the sample's vendor that takes an idempotency key.
func bySeller(fields func(*Server) V, needs ...viewer.Permission) arrangement {
	return func(s *Server) call { return input("vendor", Once(fields(s)), needs...) }
}

func inAccount(fields V) func(*Server) V {
	return func(s *Server) V {
		customerAccount(s).TopUp("100000")
		return With(fields, "accountID", customerAccount(s).ID)
	}
}

func unkeyed(fields V, needs ...viewer.Permission) arrangement {
	return func(s *Server) call {
		return input("vendor", With(fields, "accountID", customerAccount(s).ID), needs...)
	}
}

func ofAccount(arguments V) arrangement {
	return func(s *Server) call {
		return call{"vendor", readBills, With(arguments, "accountID", customerAccount(s).ID)}
	}
}

func newPlan(s *Server) string { return s.As("vendor").Sell(PriceList("new", ""))["new"] }

func workInvoice(s *Server) V {
	return V{"invoiceID": s.As("circle").First("invoices(where: {origin: WORK})")}
}

func claimed(s *Server) string { return s.As("subvendor").First("payments(where: {status: CLAIMED})") }

const ownOptions = "paymentOptions(where: {onOffer: false})"

var inCash = V{"method": "CASH", "name": "Cash", "instructions": "At the counter"}

var oneRupee = V{"amount": INR("1"), "description": "A reason"}

var billingOperations = map[string]arrangement{
	// Prices.
	"quoteDraft":      fixed(input("vendor", V{"currency": "INR", "terms": V{}}, permission.CatalogManage)),
	"quote":           fixed(input("", V{"currency": "INR", "lines": []V{}})),
	"quotePlan":       func(s *Server) call { return input("", V{"planID": newPlan(s)}) },
	"billingPeriods":  fixed(call{arguments: V{"anchor": "2027-01-31", "cycle": "MONTHLY", "count": 1}}),
	"applyPriceList":  fixed(input("vendor", V{"file": []byte(PriceList("new", ""))}, permission.CatalogManage)),
	"setExchangeRate": fixed(input("operator", V{"currency": "JPY", "perDollar": "150"}, permission.PlatformManage)),
	"setAccountPrice": func(s *Server) call {
		return unkeyed(V{"planID": customerAccount(s).Each("subscriptions", "plan.id")[0], "charge": "base"}, permission.CatalogManage)(s)
	},

	// Accounts.
	"sellerSettings":    fixed(call{by: "vendor", needs: readBills}),
	"setSellerSettings": fixed(input("vendor", V{"footer": "Thank you"}, permission.BillingManage)),
	"createCustomer":    fixed(input("vendor", V{"name": "New"}, permission.BillingManage)),
	"updateCustomer": func(s *Server) call {
		return change("vendor", s.As("vendor").First("customers"), V{"email": ""}, permission.BillingManage)
	},
	"openBillingAccount": func(s *Server) call {
		return input("backup", V{"payerID": s.As("circle").ID()}, permission.BillingManage)
	},
	"updateBillingAccount": func(s *Server) call {
		return change("circle", s.As("circle").OwnAccount().ID, V{"paymentMethod": "BANK_TRANSFER"}, permission.BillingPay)
	},
	"consolidateAccounts": func(s *Server) call {
		return input("corporate", V{"accountID": s.As("corporate").OwnAccount().ID, "circleAccountIDs": []string{}}, permission.BillingPay)
	},
	"lockAccount":   unkeyed(because(nil), permission.BillingManage),
	"unlockAccount": unkeyed(nil, permission.BillingManage),
	"runBilling":    unkeyed(nil, permission.BillingManage),
	"statement":     unkeyed(nil, permission.BillingRead),
	"advanceClock": func(s *Server) call {
		return input("vendor", V{"accountID": s.Column("SELECT id FROM billing_accounts WHERE sandbox")[0], "to": In(time.Hour)}, permission.BillingManage)
	},

	// Subscriptions and usage.
	"subscribe": bySeller(func(s *Server) V { return inAccount(V{"planID": newPlan(s)})(s) }, permission.BillingManage),
	"changePlan": bySeller(func(s *Server) V {
		return With(subscription(s), "planID", s.As("vendor").Sell(strings.Replace(PriceList("new", ""), "test", "monitoring", 1))["new"])
	}, permission.BillingManage),
	"setAddOns":          bySeller(func(s *Server) V { return With(subscription(s), "addOns", []V{}) }, permission.BillingManage),
	"cancelSubscription": bySeller(subscription, permission.BillingManage),
	"pauseSubscription":  bySeller(subscription, permission.BillingManage),
	"resumeSubscription": bySeller(func(s *Server) V {
		customerAccount(s).Must("pauseSubscription", subscription(s))
		return subscription(s)
	}, permission.BillingManage),
	"recordUsage": unkeyed(V{"events": []V{Event("callouts", "1")}}, permission.UsageRecord),
	"retractUsage": func(s *Server) call {
		return on("vendor", customerAccount(s).Last("usageEvents"), permission.BillingManage)
	},
	"meterReadings": ofAccount(nil),

	// Invoices.
	"nextInvoice":   ofAccount(nil),
	"createInvoice": bySeller(inAccount(OneOff("1")), permission.BillingManage),
	"updateInvoice": func(s *Server) call {
		return change("vendor", customerAccount(s).Last("invoices"), V{"note": "New"}, permission.BillingManage)
	},
	"deleteInvoice": func(s *Server) call {
		return on("vendor", customerAccount(s).Last("invoices"), permission.BillingManage)
	},
	"issueInvoice":    bySeller(func(s *Server) V { return invoiceThatIs(s, "DRAFT") }, permission.BillingManage),
	"approveInvoice":  bySeller(awaitingApproval, permission.BillingApprove),
	"sendBackInvoice": bySeller(func(s *Server) V { return because(awaitingApproval(s)) }, permission.BillingApprove),
	"voidInvoice":     bySeller(func(s *Server) V { return because(invoiceThatIs(s, "DRAFT")) }, permission.BillingManage),
	"writeOffInvoice": bySeller(func(s *Server) V { return because(invoiceThatIs(s, "ISSUED")) }, permission.BillingManage),
	"issueCreditNote": bySeller(func(s *Server) V { return because(invoiceThatIs(s, "ISSUED")) }, permission.BillingManage),
	"exportInvoices":  fixed(input("vendor", V{}, permission.BillingRead)),

	// Work and its payment.
	"margins": fixed(call{by: "vendor", needs: readBills}),
	"reverseApproval": func(s *Server) call {
		return input("circle", because(V{"taskID": s.As("circle").First("tasks(where: {status: APPROVED})")}), permission.TasksApprove)
	},
	"invoiceEarnings": bySeller(func(s *Server) V {
		s.As("vendor").Create("voidInvoice", Once(because(workInvoice(s))))
		return V{"accountID": s.As("vendor").Show(workInvoice(s)["invoiceID"].(string), "account.id")}
	}, permission.BillingManage),
	"acceptInvoice":       func(s *Server) call { return input("circle", Once(workInvoice(s)), permission.BillingApprove) },
	"disputeInvoice":      func(s *Server) call { return input("circle", Once(because(workInvoice(s))), permission.BillingApprove) },
	"waysToPay":           ofAccount(nil),
	"createPaymentOption": fixed(input("vendor", inCash, permission.PaymentsManage)),
	"updatePaymentOption": func(s *Server) call {
		return change("vendor", s.As("vendor").First(ownOptions), inCash, permission.PaymentsManage)
	},
	"deletePaymentOption": func(s *Server) call { return on("vendor", s.As("vendor").First(ownOptions), permission.PaymentsManage) },
	"claimPayment": func(s *Server) call {
		return input("circle", Once(Claim(s.As("circle").Create("acceptInvoice", Once(workInvoice(s))), "59000")), permission.BillingPay)
	},
	"approvePayment": func(s *Server) call {
		return input("subvendor", Once(V{"paymentID": claimed(s)}), permission.PaymentsManage)
	},
	"rejectPayment": func(s *Server) call {
		return input("subvendor", Once(because(V{"paymentID": claimed(s)})), permission.PaymentsManage)
	},
	"decidePayments": func(s *Server) call {
		return input("subvendor", V{"paymentIDs": []string{claimed(s)}}, permission.PaymentsManage, permission.SubscribersCollect)
	},
	"refundPayment": bySeller(func(s *Server) V { return because(V{"paymentID": customerAccount(s).Last("payments")}) }, permission.PaymentsManage),

	// Gateways and settlement.
	"onlineProviders":   ofAccount(nil),
	"gatewayWebhookURL": fixed(call{"vendor", cashiers, V{"provider": "STRIPE", "live": true}}),
	"setPaymentGateway": func(s *Server) call {
		return input("vendor", Credentials(s.Outside.TestMerchant(gateways.Stripe)), cashiers...)
	},
	"checkPaymentGateway":      func(s *Server) call { return on("operator", s.As("operator").First("paymentGateways"), cashiers...) },
	"removeGatewayCredentials": func(s *Server) call { return on("operator", s.As("operator").First("paymentGateways"), cashiers...) },
	"startCheckout": bySeller(func(s *Server) V {
		s.As("vendor").GoLive(gateways.Stripe)
		return invoiceThatIs(s, "ISSUED")
	}, cashiers...),
	"refreshCheckout": func(s *Server) call { return on("subvendor", s.As("subvendor").First("checkouts"), cashiers...) },
	"cancelMandate":   func(s *Server) call { return on("subvendor", s.As("subvendor").First("mandates"), cashiers...) },
	"resolveHeldPayment": func(s *Server) call {
		s.Exec("UPDATE gateway_payments SET status = 'HELD'")
		return input("operator", Once(V{"gatewayPaymentID": s.As("operator").First("gatewayPayments"), "action": "DISMISS"}), cashiers...)
	},
	"payoutTerms":        fixed(call{by: "vendor", needs: readBills}),
	"unsettled":          fixed(call{by: "vendor", needs: readBills}),
	"setPayoutAgreement": fixed(input("operator", V{"feePercent": "3"}, permission.PlatformManage)),
	"settleSeller": func(s *Server) call {
		return call{"operator", []viewer.Permission{permission.PlatformManage}, V{"sellerID": s.As("subvendor").ID()}}
	},
	"retrySettlement": func(s *Server) call {
		s.Exec("UPDATE settlements SET status = 'FAILED'")
		return on("subvendor", s.As("subvendor").First("settlements"), cashiers...)
	},

	// Notices.
	"sendInvoice":       bySeller(func(s *Server) V { return invoiceThatIs(s, "ISSUED") }, permission.BillingManage),
	"noticeSettings":    fixed(call{by: "vendor", needs: readBills}),
	"previewNotice":     fixed(input("vendor", V{"kind": "INVOICE"}, readBills...)),
	"setNoticeSettings": fixed(input("vendor", V{"color": "#000000"}, permission.BillingManage)),
	"setNoticeTemplate": fixed(input("vendor", V{"kind": "INVOICE"}, permission.BillingManage)),
	"setTextingAccount": fixed(input("vendor", V{"authKey": "key"}, permission.BillingManage)),
	"deleteNoticeTemplate": func(s *Server) call {
		return on("subvendor", s.As("subvendor").First("noticeTemplates"), permission.BillingManage)
	},
	"deleteTextingAccount": func(s *Server) call {
		return on("subvendor", s.As("subvendor").First("textingAccounts"), permission.BillingManage)
	},
	"retryNoticeDelivery": func(s *Server) call {
		return on("vendor", s.As("vendor").First("noticeDeliveries(where: {status: SKIPPED})"), permission.BillingManage)
	},
	"markInbox": func(s *Server) call { return input("vendor", V{"ids": []string{s.As("vendor").First("inboxItems")}}) },

	// Answers and reports.
	"billingStatus":           ofAccount(nil),
	"planRecommendations":     ofAccount(nil),
	"askBilling":              ofAccount(V{"question": "What do I owe?"}),
	"revenueByMonth":          fixed(call{by: "vendor", needs: readBills}),
	"revenueByPopulationTier": fixed(call{by: "vendor", needs: readBills}),
	"receivablesByAge":        fixed(call{by: "vendor", needs: readBills}),
	"collectionRate":          fixed(call{by: "vendor", needs: readBills}),
	"invoiceAggregates":       listOf("Invoice"),
	"paymentAggregates":       listOf("Payment"),
	"usageEventAggregates":    listOf("UsageEvent"),

	// Wallets and credits.
	"prepayment":      ofAccount(V{"months": 6}),
	"creditBalances":  ofAccount(nil),
	"recordPayment":   bySeller(func(s *Server) V { return With(Receipt("1"), "invoiceID", invoiceThatIs(s, "ISSUED")["invoiceID"]) }, permission.PaymentsManage),
	"topUpWallet":     bySeller(inAccount(Receipt("1")), permission.PaymentsManage),
	"debitWallet":     bySeller(inAccount(oneRupee), permission.PaymentsManage),
	"holdInWallet":    bySeller(inAccount(oneRupee), permission.PaymentsManage),
	"refundWallet":    bySeller(inAccount(oneRupee), permission.PaymentsManage),
	"adjustWallet":    bySeller(inAccount(oneRupee), permission.PaymentsManage),
	"releaseHold":     bySeller(func(s *Server) V { return V{"holdID": customerAccount(s).Must("holdInWallet", inAccount(oneRupee)(s))} }, permission.PaymentsManage),
	"spendCredits":    bySeller(inAccount(V{"type": "alarm", "channel": "sms"}), permission.UsageRecord),
	"buyCredits":      bySeller(inAccount(V{"offer": "alarms"}), permission.BillingManage),
	"grantCredits":    bySeller(inAccount(V{"type": "alarm", "quantity": 1, "description": "Gift"}), permission.PaymentsManage),
	"withdrawCredits": bySeller(func(s *Server) V { return because(V{"grantID": customerAccount(s).Last("creditGrants")}) }, permission.PaymentsManage),
}
