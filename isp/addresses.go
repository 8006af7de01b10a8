package isp

import (
	"cmp"
	"context"
	"slices"
	"time"

	"github.com/teleops/teleops/store/lock"

	"github.com/teleops/teleops/ent"
	"github.com/teleops/teleops/ent/ipaddress"
	"github.com/teleops/teleops/internal/fault"
	"github.com/teleops/teleops/internal/relay"
	"github.com/teleops/teleops/internal/system"
	"github.com/teleops/teleops/internal/validate"
	"github.com/teleops/teleops/internal/viewer"
	"github.com/teleops/teleops/schema/permission"
	"github.com/teleops/teleops/store"
)

const addressesPerInsert = 500

// AddedAddresses is what came of a block.
type AddedAddresses struct {
	Count int    `json:"count"`
	First string `json:"first"`
	Last  string `json:"last"`
}

func (s *Service) lockAddresses(ctx context.Context, posID string) error {
	return s.db.AdvisoryLock(ctx, lock.Addresses.Of(posID))
}

// AddIPAddresses adds all of them, or none if the ISP has any of them already.
func (s *Service) AddIPAddresses(ctx context.Context, input AddIPAddressesInput) (*AddedAddresses, error) {
	return store.Once(ctx, s.db, relay.Deref(input.IdempotencyKey), func(ctx context.Context) (*AddedAddresses, error) {
		return s.addIPAddresses(ctx, input)
	})
}

func (s *Service) addIPAddresses(ctx context.Context, input AddIPAddressesInput) (*AddedAddresses, error) {
	posID, posErr := s.ownPOS(ctx, input.PointOfSaleID)
	b, err := input.read()
	if err := cmp.Or(posErr, err); err != nil {
		return nil, err
	}
	status, numbers := ipaddress.StatusAVAILABLE, make([]int64, len(b.addresses))
	if input.Reserved {
		status = ipaddress.StatusRESERVED
	}
	for i, address := range b.addresses {
		numbers[i] = numberOf(address)
	}
	added := &AddedAddresses{len(numbers), b.addresses[0].String(), b.addresses[len(numbers)-1].String()}
	return added, s.db.InTx(system.Context(ctx), func(ctx context.Context) error {
		pos, err := s.enter(ctx, posID, permission.SubscribersManage)
		if err != nil {
			return err
		}
		taken, err := s.db.IPAddress.Query().Where(ipaddress.TenantID(pos.TenantID), relay.AnyOf(ipaddress.FieldNumber, numbers)).Order(ipaddress.ByNumber()).First(ctx)
		if err == nil {
			return fault.At(fault.Conflict, "addresses", "IP_ADDRESS_EXISTS", "has {address}, which your ISP has already", taken.Address)
		}
		err = ent.MaskNotFound(err)
		for batch := range slices.Chunk(b.addresses, addressesPerInsert) {
			if err == nil {
				err = s.db.IPAddress.MapCreateBulk(batch, func(create *ent.IPAddressCreate, i int) {
					create.SetTenantID(pos.TenantID).SetPointOfSaleID(pos.ID).SetAddress(batch[i].String()).SetNumber(numberOf(batch[i])).
						SetMask(b.mask).SetNillableGateway(b.gateway).SetDNS(b.dns).SetStatus(status)
				}).Exec(ctx)
			}
		}
		return store.Taken(err, "addresses", "IP_ADDRESSES_EXIST", "has one that your ISP has already")
	})
}

// IPAddressesInput names addresses that nobody has.
type IPAddressesInput struct {
	IDs []string `validate:"min=1,max=200,unique"`
}

// ReserveIPAddressesInput keeps them back, or makes them available again.
type ReserveIPAddressesInput struct {
	IPAddressesInput
	Reserved bool
}

// ReserveIPAddresses returns how many there were.
func (s *Service) ReserveIPAddresses(ctx context.Context, input ReserveIPAddressesInput) (int, error) {
	update := s.db.IPAddress.Update().Where(relay.AnyOf(ipaddress.FieldID, input.IDs)).SetStatus(ipaddress.StatusAVAILABLE)
	if input.Reserved {
		update.SetStatus(ipaddress.StatusRESERVED)
	}
	return s.onFreeAddresses(ctx, "reserveIPAddresses", input.IPAddressesInput, update.Save)
}

// DeleteIPAddresses returns how many there were.
func (s *Service) DeleteIPAddresses(ctx context.Context, input IPAddressesInput) (int, error) {
	return s.onFreeAddresses(ctx, "deleteIPAddresses", input, s.db.IPAddress.Delete().Where(relay.AnyOf(ipaddress.FieldID, input.IDs)).Exec)
}

func (s *Service) onFreeAddresses(ctx context.Context, mutation string, input IPAddressesInput, step func(context.Context) (int, error)) (int, error) {
	_, err := viewer.Require(ctx, permission.SubscribersManage)
	if err := cmp.Or(err, validate.Check(input)); err != nil {
		return 0, err
	}
	return store.Atomic(system.Context(ctx), s.db, func(ctx context.Context) (int, error) {
		rows, err := s.db.IPAddress.Query().Where(relay.AnyOf(ipaddress.FieldID, input.IDs)).Order(ipaddress.ByNumber()).ForUpdate().All(ctx)
		if err != nil {
			return 0, err
		}
		pools := map[string]*ent.PointOfSale{}
		for _, posID := range relay.Distinct(rows, func(a *ent.IPAddress) string { return a.PointOfSaleID }) {
			pools[posID], err = s.enter(ctx, posID, permission.SubscribersManage)
			if err != nil {
				return 0, err
			}
		}
		for _, address := range rows {
			if err := addressActions.Require(ctx, mutation, addressState{address: address, pos: pools[address.PointOfSaleID]}); err != nil {
				return 0, err
			}
		}
		return step(ctx)
	})
}

// heldAddress returns nil if they have none.
func (v *visit) heldAddress(ctx context.Context) (*ent.IPAddress, error) {
	held, err := v.db.IPAddress.Query().Where(ipaddress.SubscriberID(v.who.ID)).Only(ctx)
	return held, ent.MaskNotFound(err)
}

func (v *visit) releaseAddress(ctx context.Context) error {
	return v.db.IPAddress.Update().Where(ipaddress.SubscriberID(v.who.ID)).SetStatus(ipaddress.StatusAVAILABLE).ClearSubscriberID().ClearCustomerID().Exec(ctx)
}

// assignAddress gives them the wanted address, or with nil the lowest that is available. The pool must be locked.
func (v *visit) assignAddress(ctx context.Context, wanted *string) error {
	query := v.db.IPAddress.Query().Where(ipaddress.PointOfSaleID(v.who.PointOfSaleID), ipaddress.SubscriberIDIsNil()).Order(ipaddress.ByNumber())
	if wanted != nil {
		query.Where(ipaddress.Address(*wanted))
	} else {
		query.Where(ipaddress.StatusEQ(ipaddress.StatusAVAILABLE))
	}
	switch free, err := query.ForUpdate().First(ctx); {
	case err == nil:
		return free.Update().SetStatus(ipaddress.StatusASSIGNED).SetSubscriberID(v.who.ID).SetCustomerID(v.who.CustomerID).Exec(ctx)
	case !ent.IsNotFound(err):
		return err
	case wanted != nil:
		return fault.At(fault.Conflict, "connection.ipAddress", "IP_ADDRESS_NOT_FREE", "is not a free address in the pool of their point of sale")
	}
	return v.refuseForWantOfAddress(ctx, v.who.PointOfSaleID)
}

var emptyPoolNotices = store.Limit{Refusal: fault.Because("ALREADY_NOTIFIED", "its managers have been told of this pool"), Tries: 1, Window: time.Hour}

func (s *Service) refuseForWantOfAddress(ctx context.Context, posID string) error {
	pos, err := s.db.PointOfSale.Get(ctx, posID)
	if err != nil {
		return err
	}
	store.Afterwards(ctx, func(ctx context.Context) {
		err := s.db.InTx(system.Context(ctx), func(ctx context.Context) error {
			if err := s.db.Try(ctx, emptyPoolNotices, pos.ID); err != nil {
				return err
			}
			return s.tellStaff(ctx, pos, false, pos.Name+" has run out of static addresses", "A subscriber could not be given one. Add addresses, or free some that are reserved.")
		})
		if err != nil && !fault.Is(err, fault.RateLimited) {
			s.logger.WarnContext(ctx, "telling of an empty address pool failed", "error", err)
		}
	})
	return fault.New(fault.Conflict, "IP_POOL_EMPTY", "the point of sale {pointOfSale} has no free static address, and its managers are told so", fault.Quoted(pos.Name)).With("next", "addIPAddresses")
}
