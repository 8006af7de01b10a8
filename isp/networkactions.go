package isp

import (
	"context"
	"fmt"

	"github.com/teleops/teleops/billing"
	"github.com/teleops/teleops/ent"
	"github.com/teleops/teleops/ent/pointofsale"
	"github.com/teleops/teleops/internal/actions"
	"github.com/teleops/teleops/internal/fault"
	"github.com/teleops/teleops/internal/relay"
	"github.com/teleops/teleops/internal/system"
	"github.com/teleops/teleops/schema/permission"
)

// pointOfSaleState is a point of sale with what decides whether it can be closed.
type pointOfSaleState struct {
	pos               *ent.PointOfSale
	activeSubscribers int
}

var managesNetwork = actions.Needs[pointOfSaleState](permission.NetworkManage)

var pointOfSaleActions = actions.Table[pointOfSaleState]{
	{Mutation: "updatePointOfSale", Check: actions.All(managesNetwork, isOpen)},
	{Mutation: "deactivatePointOfSale", Check: actions.All(managesNetwork, isOpen, hasNoActiveSubscribers)},
	{Mutation: "reactivatePointOfSale", Check: actions.All(managesNetwork, isClosed)},
	{Mutation: "appointManager", Check: actions.All(actions.Needs[pointOfSaleState](permission.PeopleManage), isOpen)},
	{Mutation: "registerSubscriber", Check: servesSubscribers},
	{Mutation: "addIPAddresses", Check: servesSubscribers},
}

func isOpen(_ context.Context, s pointOfSaleState) error {
	return billing.RequireActivePointOfSale(s.pos)
}

func isClosed(_ context.Context, s pointOfSaleState) error {
	if s.pos.Active {
		return fault.New(fault.Conflict, "POINT_OF_SALE_ACTIVE", "the point of sale is active")
	}
	return nil
}

func hasNoActiveSubscribers(_ context.Context, s pointOfSaleState) error {
	if s.activeSubscribers > 0 {
		return fault.New(fault.Conflict, "POINT_OF_SALE_HAS_SUBSCRIBERS", "the point of sale still has active subscribers ({count}): move or terminate them first", s.activeSubscribers).
			With("activeSubscribers", s.activeSubscribers)
	}
	return nil
}

// servesSubscribers is what enter answers to those mutations.
func servesSubscribers(ctx context.Context, s pointOfSaleState) error {
	return billing.MayWorkAt(ctx, s.pos, permission.SubscribersManage)
}

// countActiveSubscribers counts sandboxes too, by the ids of the points of sale.
func (s *Service) countActiveSubscribers(ctx context.Context, all []*ent.PointOfSale) (map[string]int, error) {
	return scanByID[*ent.PointOfSale, int](ctx, s, all,
		"SELECT point_of_sale_id id, count(*) AS value FROM subscribers WHERE point_of_sale_id = ANY($1) AND status = 'ACTIVE' GROUP BY 1")
}

// requireOnPOS refuses a mutation that the table of actions does not allow on the point of sale now.
func (s *Service) requireOnPOS(ctx context.Context, mutation string, pos *ent.PointOfSale) error {
	counts, err := s.countActiveSubscribers(ctx, []*ent.PointOfSale{pos})
	if err != nil {
		return fmt.Errorf("count the subscribers of %s: %w", pos.ID, err)
	}
	return pointOfSaleActions.Require(ctx, mutation, pointOfSaleState{pos: pos, activeSubscribers: counts[pos.ID]})
}

// PointOfSaleActions returns the mutations that the caller can run on one that they have been shown.
func (s *Service) PointOfSaleActions(ctx context.Context, pos *ent.PointOfSale) ([]string, error) {
	count, err := byID(ctx, pos, "active subscribers", s.countActiveSubscribers)
	if err != nil {
		return nil, err
	}
	return pointOfSaleActions.Available(ctx, pointOfSaleState{pos: pos, activeSubscribers: count})
}

// addressState is a static address, with the point of sale whose pool it is in.
type addressState struct {
	address *ent.IPAddress
	pos     *ent.PointOfSale
}

var addressActions = actions.Table[addressState]{
	{Mutation: "reserveIPAddresses", Check: isFreeToChange},
	{Mutation: "deleteIPAddresses", Check: isFreeToChange},
}

func isFreeToChange(ctx context.Context, s addressState) error {
	if err := billing.MayWorkAt(ctx, s.pos, permission.SubscribersManage); err != nil {
		return err
	}
	if s.address.SubscriberID != nil {
		return fault.At(fault.Conflict, "ids", "IP_ADDRESS_ASSIGNED", "has {address}, which is assigned to a subscriber", s.address.Address)
	}
	return nil
}

// IPAddressActions returns the mutations that the caller can run on one that they have been shown.
func (s *Service) IPAddressActions(ctx context.Context, address *ent.IPAddress) ([]string, error) {
	pools, err := relay.Shared(ctx, address, "pools", func(ctx context.Context, all []*ent.IPAddress) (map[string]*ent.PointOfSale, error) {
		posIDs := relay.Distinct(all, func(a *ent.IPAddress) string { return a.PointOfSaleID })
		found, err := s.db.PointOfSale.Query().Where(relay.AnyOf(pointofsale.FieldID, posIDs)).All(system.Context(ctx))
		return relay.Index(found, (*ent.PointOfSale).NodeID), err
	})
	if err != nil {
		return nil, err
	}
	return addressActions.Available(ctx, addressState{address: address, pos: pools[address.PointOfSaleID]})
}

var routerActions = actions.Table[*ent.Router]{
	{Mutation: "updateRouter", Check: actions.Needs[*ent.Router](permission.NetworkManage)},
	{Mutation: "deleteRouter", Check: actions.Needs[*ent.Router](permission.NetworkManage)},
}

// RouterActions returns the mutations that the caller can run on one that they have been shown.
func (s *Service) RouterActions(ctx context.Context, router *ent.Router) ([]string, error) {
	return routerActions.Available(ctx, router)
}
