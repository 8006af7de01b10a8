// Package catalog keeps a seller's products and the versions of their plans, from a price list.
package catalog

import (
	"bytes"
	"cmp"
	"context"
	"encoding/json"
	"fmt"
	"slices"

	"github.com/teleops/teleops/store/lock"

	"github.com/99designs/gqlgen/graphql"

	"github.com/teleops/teleops/billing/pricing"
	"github.com/teleops/teleops/billing/usage"
	"github.com/teleops/teleops/ent"
	"github.com/teleops/teleops/ent/plan"
	"github.com/teleops/teleops/ent/product"
	"github.com/teleops/teleops/ent/tenant"
	"github.com/teleops/teleops/internal/fault"
	"github.com/teleops/teleops/internal/money"
	"github.com/teleops/teleops/internal/relay"
	"github.com/teleops/teleops/internal/validate"
	"github.com/teleops/teleops/internal/viewer"
	"github.com/teleops/teleops/schema/permission"
	"github.com/teleops/teleops/schema/stored"
	"github.com/teleops/teleops/store"
)

// PriceList is some of a seller's products. What it does not name stays as it is.
type PriceList struct {
	Products []*ProductInput `validate:"min=1,max=100,dive"`
}

// ProductInput is a product and some of its plans.
type ProductInput struct {
	Key   string       `validate:"key,max=50"`
	Name  string       `validate:"line,max=200"`
	Plans []*PlanInput `validate:"max=100,dive"`
}

// PlanInput is a plan as it is to be.
type PlanInput struct {
	Key         string          `validate:"key,max=50"`
	Name        string          `validate:"line,max=200"`
	Description *string         `validate:"omitnil,line,max=1000"`
	Visibility  plan.Visibility `validate:"oneof=PUBLIC FEATURED INTERNAL"`
	TenantKinds []tenant.Kind   `validate:"unique,dive,oneof=CORPORATE CIRCLE VENDOR ISP"`
	Retired     bool
	Currency    string
	Terms       *stored.PlanTerms
}

// ApplyPriceListInput has a file, or else the same as values.
type ApplyPriceListInput struct {
	File     *graphql.Upload
	Products []*ProductInput
	DryRun   bool
}

// PlanOutcome is what a price list does to a plan.
type PlanOutcome string

// The outcomes.
const (
	Created    PlanOutcome = "CREATED"
	NewVersion PlanOutcome = "NEW_VERSION"
	Updated    PlanOutcome = "UPDATED"
	Unchanged  PlanOutcome = "UNCHANGED"
)

// PlanChange is one plan of a price list. Plan is nil in a dry run.
type PlanChange struct {
	ProductKey, PlanKey string
	Version             int
	Outcome             PlanOutcome
	Plan                *ent.Plan
}

// ApplyForCaller applies a price list to the caller's tenant.
func ApplyForCaller(ctx context.Context, db *store.DB, input ApplyPriceListInput) ([]*PlanChange, error) {
	v, err := viewer.Require(ctx, permission.CatalogManage)
	list := &PriceList{input.Products}
	switch {
	case err != nil:
	case (input.File == nil) == (input.Products == nil):
		err = fault.Invalid("file", "PRICE_LIST_REQUIRED", "or else products must be given")
	case input.File != nil:
		list, err = Read(input.File.File)
	}
	if err != nil {
		return nil, err
	}
	return Apply(ctx, db, v.TenantID, list, input.DryRun)
}

// Apply takes all of a price list or none of it. A plan whose currency or terms differ gets a new version.
func Apply(ctx context.Context, db *store.DB, sellerID string, list *PriceList, dryRun bool) ([]*PlanChange, error) {
	return store.Atomic(ctx, db, func(ctx context.Context) (changes []*PlanChange, err error) {
		seller, err := db.Tenant.Get(ctx, sellerID)
		if err != nil {
			return nil, err
		}
		a := applying{db, sellerID, seller.Kind == tenant.KindPLATFORM, dryRun}
		if err := cmp.Or(list.check(a.platform), db.AdvisoryLock(ctx, lock.Catalog.Of(sellerID))); err != nil {
			return nil, err
		}
		if err := a.checkNewTerms(ctx, list); err != nil {
			return nil, err
		}
		for _, wanted := range list.Products {
			own, err := a.product(ctx, wanted)
			if err != nil {
				return nil, err
			}
			changes = append(changes, own...)
		}
		return changes, nil
	})
}

func (list *PriceList) check(platform bool) error {
	for _, product := range list.Products {
		for _, p := range product.Plans {
			validate.BlankToNil(&p.Description)
			p.Visibility, p.Terms = cmp.Or(p.Visibility, plan.VisibilityINTERNAL), cmp.Or(p.Terms, &stored.PlanTerms{})
			pricing.Normalize(p.Terms)
		}
	}
	faults, seen := validate.Struct(list), map[string]bool{}
	once := func(path, name string) {
		if seen[name] {
			faults.Add(path+".key", "GIVEN_TWICE", "is given twice")
		}
		seen[name] = true
	}
	for i, product := range list.Products {
		once(fmt.Sprint("products.", i), product.Key)
		for j, p := range product.Plans {
			path := fmt.Sprint("products.", i, ".plans.", j)
			once(path, product.Key+" "+p.Key)
			money.NoteCurrency(&faults, path+".currency", &p.Currency)
			faults.Include(path+".terms", pricing.CheckTerms(p.Terms))
			if !platform && len(p.Terms.NoticeCosts) > 0 {
				faults.Add(path+".terms.noticeCosts", "PLATFORM_PLANS_ONLY", "is only for the platform's plans")
			}
			for k, m := range p.Terms.Meters {
				if platform && usage.IsPlatformMeter(m.Key) && !m.Aggregation.IsLevel() {
					faults.Add(fmt.Sprint(path, ".terms.meters.", k, ".aggregation"), "PLATFORM_METER_AGGREGATION", "must be PEAK or LATEST, since {meter} is one of the platform's own meters", m.Key)
				}
			}
		}
	}
	return faults.Err()
}

type applying struct {
	db               *store.DB
	sellerID         string
	platform, dryRun bool
}

// checkNewTerms holds terms to the rules that stored plans may break. Such a plan can still be renamed or retired.
func (a applying) checkNewTerms(ctx context.Context, list *PriceList) error {
	var faults fault.Fields
	for i, wantedProduct := range list.Products {
		for j, wanted := range wantedProduct.Plans {
			own := pricing.CheckMeters(wanted.Terms)
			if own == nil {
				continue
			}
			last, err := a.db.Plan.Query().Where(plan.SellerID(a.sellerID), plan.HasProductWith(product.Key(wantedProduct.Key)), plan.Key(wanted.Key)).
				Order(ent.Desc(plan.FieldVersion)).First(ctx)
			if ent.MaskNotFound(err) != nil {
				return fmt.Errorf("reading the plan %s: %w", wanted.Key, err)
			}
			if last == nil || last.Currency != wanted.Currency || !sameTerms(last.Terms, wanted.Terms) {
				faults.Include(fmt.Sprint("products.", i, ".plans.", j, ".terms"), own)
			}
		}
	}
	return faults.Err()
}

func (a applying) product(ctx context.Context, wanted *ProductInput) (changes []*PlanChange, err error) {
	row, err := a.db.Product.Query().Where(product.SellerID(a.sellerID), product.Key(wanted.Key)).Only(ctx)
	if ent.IsNotFound(err) && a.dryRun {
		row, err = &ent.Product{}, nil
	} else if ent.IsNotFound(err) {
		row, err = a.db.Product.Create().SetSellerID(a.sellerID).SetKey(wanted.Key).SetName(wanted.Name).Save(ctx)
	}
	for _, p := range wanted.Plans {
		change := &PlanChange{ProductKey: wanted.Key, PlanKey: p.Key}
		if changes = append(changes, change); err == nil {
			err = a.plan(ctx, row.ID, p, change)
		}
	}
	if err != nil || a.dryRun {
		return changes, err
	}
	onOffer, err := row.QueryPlans().Where(plan.OnOffer(true)).Exist(ctx)
	if err == nil && (row.Name != wanted.Name || row.OnOffer != onOffer) {
		err = row.Update().SetName(wanted.Name).SetOnOffer(onOffer).Exec(ctx)
	}
	return changes, err
}

// sameTerms compares them as they are stored, where 1.50 is 1.5.
func sameTerms(a, b *stored.PlanTerms) bool {
	first, firstErr := json.Marshal(a)
	second, err := json.Marshal(b)
	return cmp.Or(firstErr, err) == nil && bytes.Equal(first, second)
}

func (a applying) plan(ctx context.Context, productID string, wanted *PlanInput, change *PlanChange) error {
	last, err := a.db.Plan.Query().Where(plan.ProductID(productID), plan.Key(wanted.Key)).Order(ent.Desc(plan.FieldVersion)).First(ctx)
	kinds := make([]string, len(wanted.TenantKinds))
	for i, kind := range wanted.TenantKinds {
		kinds[i] = kind.String()
	}
	switch {
	case ent.IsNotFound(err):
		change.Outcome, change.Version = Created, 1
	case err != nil:
		return err
	case last.Currency != wanted.Currency || !sameTerms(last.Terms, wanted.Terms):
		change.Outcome, change.Version = NewVersion, last.Version+1
	case last.Name != wanted.Name || relay.Deref(last.Description) != relay.Deref(wanted.Description) || last.Visibility != wanted.Visibility ||
		last.Current == wanted.Retired || !slices.Equal(last.TenantKinds, kinds):
		change.Outcome, change.Version = Updated, last.Version
	default:
		change.Outcome, change.Version = Unchanged, last.Version
	}
	if a.dryRun {
		return nil
	}
	describe := func(m *ent.PlanMutation) {
		if m.SetName(wanted.Name); wanted.Description != nil {
			m.SetDescription(*wanted.Description)
		} else {
			m.ClearDescription()
		}
		m.SetVisibility(wanted.Visibility)
		m.SetTenantKinds(kinds)
		m.SetCurrent(!wanted.Retired)
		m.SetOnOffer(!wanted.Retired && wanted.Visibility != plan.VisibilityINTERNAL)
	}
	switch change.Outcome {
	case Unchanged:
		change.Plan = last
	case Updated:
		update := last.Update()
		describe(update.Mutation())
		change.Plan, err = update.Save(ctx)
	case NewVersion:
		if err := last.Update().SetCurrent(false).SetOnOffer(false).Exec(ctx); err != nil {
			return err
		}
		fallthrough
	case Created:
		create := a.db.Plan.Create().SetSellerID(a.sellerID).SetProductID(productID).SetKey(wanted.Key).SetVersion(change.Version).
			SetPlatform(a.platform).SetInternet(wanted.Terms.Internet != nil).SetFree(pricing.IsFree(wanted.Terms)).SetCurrency(wanted.Currency).SetTerms(wanted.Terms)
		describe(create.Mutation())
		change.Plan, err = create.Save(ctx)
	}
	return err
}
