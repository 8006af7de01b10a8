package app_test

import (
	"time"

	. "github.com/teleops/teleops/app/apptest"
	"github.com/teleops/teleops/internal/viewer"
	"github.com/teleops/teleops/schema/permission"
)

func north(s *Server) string { return s.As("isp").First("pointsOfSale") }

// household is the sample's subscriber who has a sign-in, a plan and a request for credentials.
func household(s *Server) string { return s.As("isp").First("subscribers") }

func freeAddresses(s *Server) V {
	return V{"ids": []string{s.As("isp").First("ipAddresses(where: {status: AVAILABLE})")}}
}

func newcomer(s *Server) string {
	return ISP{Client: s.As("isp"), POS: north(s)}.Register(Applicant("newcomer", "PPPOE")).SubscriberID
}

func newBranch(s *Server) string { return s.As("isp").Create("createPointOfSale", V{"name": "East"}) }

func byISP(fields func(*Server) V, needs ...viewer.Permission) arrangement {
	return func(s *Server) call { return input("isp", fields(s), needs...) }
}

func onOwn(id func(*Server) string, needs ...viewer.Permission) arrangement {
	return func(s *Server) call { return on("isp", id(s), needs...) }
}

func forSubscriber(id func(*Server) string, fields V, needs ...viewer.Permission) arrangement {
	return byISP(func(s *Server) V { return With(fields, "subscriberID", id(s)) }, needs...)
}

func firstOf(list string) func(*Server) string {
	return func(s *Server) string { return s.As("isp").First(list) }
}

const (
	manageNetwork     = permission.NetworkManage
	manageSubscribers = permission.SubscribersManage
)

var readSubscribers = []viewer.Permission{permission.SubscribersRead}

var ispOperations = map[string]arrangement{
	// Points of sale.
	"bandwidthPool":         fixed(call{by: "isp", needs: append(readSubscribers, manageNetwork)}),
	"setBandwidthPool":      fixed(input("isp", V{"totalMbps": 5000}, manageNetwork)),
	"createPointOfSale":     fixed(input("isp", V{"name": "East"}, manageNetwork)),
	"updatePointOfSale":     func(s *Server) call { return change("isp", north(s), V{"bandwidthMbps": 10}, manageNetwork) },
	"deactivatePointOfSale": onOwn(newBranch, manageNetwork),
	"reactivatePointOfSale": onOwn(newBranch, manageNetwork),
	"addIPAddresses":        byISP(func(s *Server) V { return V{"pointOfSaleID": north(s), "addresses": "10.0.0.1"} }, manageSubscribers),
	"reserveIPAddresses":    byISP(freeAddresses, manageSubscribers),
	"deleteIPAddresses":     byISP(freeAddresses, manageSubscribers),

	// Subscribers.
	"registerSubscriber": byISP(func(s *Server) V { return With(Applicant("new", "STATIC"), "pointOfSaleID", north(s)) }, manageSubscribers),
	"updateSubscriber":   func(s *Server) call { return change("isp", household(s), V{"name": "Other"}, manageSubscribers) },
	"importSubscribers":  fixed(input("isp", V{"file": []byte("name,phone,email,address,state,pos\nNew,9876543210,new@demo.example,1 Test Lane,23,North\n")}, manageSubscribers)),
	"changeConnection":   forSubscriber(household, V{"connection": V{"type": "STATIC"}}, manageSubscribers),
	"resetPPPoEPassword": onOwn(household, manageSubscribers),
	"moveSubscriber":     byISP(func(s *Server) V { return V{"subscriberID": household(s), "pointOfSaleID": newBranch(s)} }, manageSubscribers),
	"suspendSubscriber":  forSubscriber(household, V{"reason": "MAINTENANCE"}, manageSubscribers),
	"resumeSubscriber": byISP(func(s *Server) V {
		return V{"subscriberID": s.As("isp").Create("suspendSubscriber", V{"subscriberID": household(s), "reason": "MAINTENANCE"})}
	}, manageSubscribers),
	"terminateSubscriber":    forSubscriber(newcomer, V{"reason": "Moved away"}, manageSubscribers),
	"inviteSubscriber":       onOwn(newcomer, manageSubscribers),
	"removeSubscriberSignIn": onOwn(household, manageSubscribers),
	"revealNationalID":       onOwn(household, manageSubscribers),
	"chargeSubscriber":       forSubscriber(household, Once(V{"kind": "LATE_FEE", "amount": "50"}), manageSubscribers, permission.BillingManage),
	"requestCredentials": forSubscriber(newcomer,
		V{"currentUsername": "newcomer.north", "newUsername": "other", "newPassword": "a new password", "reason": "A reason"}, manageSubscribers),
	"approveCredentials": onOwn(firstOf("credentialRequests"), manageSubscribers),
	"rejectCredentials": byISP(func(s *Server) V {
		return V{"requestID": s.As("isp").First("credentialRequests"), "reason": "A reason"}
	}, manageSubscribers),
	"renewSubscription": byISP(func(s *Server) V {
		return Once(V{"subscriptionID": s.As("isp").Call("updateSubscriber", V{"id": household(s), "input": V{"autoRenew": false}}, "subscription { id }").OK().Get("subscription.id").Str})
	}, manageSubscribers, permission.BillingManage),

	// The network.
	"createRouter": fixed(input("isp", V{"name": "Edge", "address": "192.0.2.2", "secret": "a-router's-secret"}, manageNetwork)),
	"updateRouter": func(s *Server) call {
		return change("isp", s.As("isp").First("routers"), V{"name": "Other"}, manageNetwork)
	},
	"deleteRouter": onOwn(firstOf("routers"), manageNetwork),
	"recordDailyUsage": byISP(func(s *Server) V {
		return V{"days": []V{{"subscriberID": household(s), "day": time.Now().AddDate(0, 0, -1).Format(time.DateOnly), "uploadBytes": 1, "downloadBytes": 2}}}
	}, permission.UsageRecord),

	// Reports.
	"dataAllowance":        func(s *Server) call { return call{"isp", readSubscribers, V{"subscriberID": household(s)}} },
	"subscriberHistory":    func(s *Server) call { return call{"isp", readSubscribers, V{"subscriberID": household(s)}} },
	"dataUsage":            forSubscriber(household, nil, permission.SubscribersRead),
	"revenueByPointOfSale": fixed(call{by: "isp", needs: readSubscribers}),
	"subscriberAggregates": fixed(call{by: "isp", needs: readSubscribers}),
	"planPopularity":       fixed(call{by: "isp", needs: readSubscribers}),
}
