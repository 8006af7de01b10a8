package fieldwork

import (
	"cmp"
	"context"
	"strings"
	"unicode"

	"entgo.io/ent/dialect/sql"
	"golang.org/x/text/unicode/norm"

	"github.com/teleops/teleops/ent"
	"github.com/teleops/teleops/ent/equipmentcategory"
	"github.com/teleops/teleops/ent/equipmentmodel"
	"github.com/teleops/teleops/internal/fault"
	"github.com/teleops/teleops/internal/relay"
	"github.com/teleops/teleops/internal/validate"
	"github.com/teleops/teleops/internal/viewer"
	"github.com/teleops/teleops/schema/permission"
	"github.com/teleops/teleops/schema/stored"
	"github.com/teleops/teleops/store"
)

// CreateEquipmentCategoryInput is a new category.
type CreateEquipmentCategoryInput struct {
	Name                            string
	SerialPolicy                    *stored.SerialPolicy
	PhotosIfFound, PhotosIfNotFound []stored.PhotoKind
	RequiredSpecifications          []string
}

// UpdateEquipmentCategoryInput changes what is given.
type UpdateEquipmentCategoryInput struct {
	Name                   *string `validate:"omitnil,line,max=100"`
	SerialPolicy           *stored.SerialPolicy
	PhotosIfFound          []stored.PhotoKind `validate:"unique"`
	PhotosIfNotFound       []stored.PhotoKind `validate:"unique"`
	RequiredSpecifications []string           `validate:"max=50,unique,dive,line,max=100"`
}

// CreateEquipmentModelInput is a new model.
type CreateEquipmentModelInput struct {
	CategoryID, Name string
	Maker            *string
	Specifications   []*stored.Specification
}

// UpdateEquipmentModelInput changes what is given.
type UpdateEquipmentModelInput struct {
	Name           *string                 `validate:"omitnil,line,max=100"`
	Maker          *string                 `validate:"omitnil,line,max=100"`
	Specifications []*stored.Specification `validate:"max=50,dive"`
}

const takenInCatalogue = "is in your catalogue already, perhaps in another case or spacing"

// nameKey makes "rbs 2204" and "RBS-2204" the same.
func nameKey(name string) string {
	return strings.Map(func(r rune) rune {
		if unicode.IsSpace(r) || unicode.In(r, unicode.Pd, unicode.Cf) || r == '−' || r == '_' {
			return -1
		}
		return unicode.ToLower(r)
	}, norm.NFKC.String(name))
}

func (input UpdateEquipmentCategoryInput) applyTo(m *ent.EquipmentCategoryMutation) error {
	validate.Trim(input.Name)
	if input.Name != nil {
		m.SetName(*input.Name)
		m.SetNameKey(nameKey(*input.Name))
	}
	if input.SerialPolicy != nil {
		m.SetSerialPolicy(*input.SerialPolicy)
	}
	if input.PhotosIfFound != nil {
		m.SetPhotosIfFound(input.PhotosIfFound)
	}
	if input.PhotosIfNotFound != nil {
		m.SetPhotosIfNotFound(input.PhotosIfNotFound)
	}
	if input.RequiredSpecifications != nil {
		m.SetRequiredSpecifications(input.RequiredSpecifications)
	}
	return validate.Check(input)
}

// CreateEquipmentCategory adds to the caller's catalogue.
func (s *Service) CreateEquipmentCategory(ctx context.Context, input CreateEquipmentCategoryInput) (*ent.EquipmentCategory, error) {
	v, err := viewer.Require(ctx, permission.EquipmentManage)
	if err != nil {
		return nil, err
	}
	create := s.db.EquipmentCategory.Create().SetTenantID(v.TenantID)
	err = UpdateEquipmentCategoryInput{
		&input.Name, cmp.Or(input.SerialPolicy, new(stored.SerialOptional)), orEmpty(input.PhotosIfFound), orEmpty(input.PhotosIfNotFound),
		input.RequiredSpecifications,
	}.applyTo(create.Mutation())
	if err != nil {
		return nil, err
	}
	created, err := store.Atomic(ctx, s.db, create.Save)
	return created, store.Taken(err, "name", "NAME_IN_CATALOGUE", takenInCatalogue)
}

// UpdateEquipmentCategory changes one of the caller's own.
func (s *Service) UpdateEquipmentCategory(ctx context.Context, id string, input UpdateEquipmentCategoryInput) (*ent.EquipmentCategory, error) {
	return store.Atomic(ctx, s.db, func(ctx context.Context) (*ent.EquipmentCategory, error) {
		current, err := s.db.EquipmentCategory.Lock(ctx, id)
		if err != nil {
			return nil, err
		}
		update := current.Update()
		if err := input.applyTo(update.Mutation()); err != nil {
			return nil, err
		}
		updated, err := update.Save(ctx)
		return updated, store.Taken(err, "name", "NAME_IN_CATALOGUE", takenInCatalogue)
	})
}

func (input UpdateEquipmentModelInput) applyTo(m *ent.EquipmentModelMutation) error {
	validate.Trim(input.Name)
	if input.Name != nil {
		m.SetName(*input.Name)
		m.SetNameKey(nameKey(*input.Name))
	}
	if input.Maker != nil {
		m.SetMakerKey(nameKey(*input.Maker))
		if validate.BlankToNil(&input.Maker); input.Maker != nil {
			m.SetMaker(*input.Maker)
		} else {
			m.ClearMaker()
		}
	}
	if input.Specifications != nil {
		m.SetSpecifications(input.Specifications)
	}
	return validate.Check(input)
}

// CreateEquipmentModel adds to the caller's catalogue.
func (s *Service) CreateEquipmentModel(ctx context.Context, input CreateEquipmentModelInput) (*ent.EquipmentModel, error) {
	v, err := viewer.Require(ctx, permission.EquipmentManage)
	if err != nil {
		return nil, err
	}
	create := s.db.EquipmentModel.Create().SetTenantID(v.TenantID).SetCategoryID(input.CategoryID)
	if err := (UpdateEquipmentModelInput{&input.Name, input.Maker, orEmpty(input.Specifications)}).applyTo(create.Mutation()); err != nil {
		return nil, err
	}
	categories, err := s.categoriesOf(ctx, v.TenantID, []string{input.CategoryID})
	if err != nil || len(categories) == 0 {
		return nil, cmp.Or[error](err, fault.Invalid("categoryID", "NOT_OWN_CATEGORY", notOwnCategory))
	}
	if err := s.refuseBuiltInName(ctx, create.Mutation()); err != nil {
		return nil, err
	}
	created, err := store.Atomic(ctx, s.db, create.Save)
	return created, store.Taken(err, "name", "NAME_IN_CATALOGUE", takenInCatalogue)
}

// refuseBuiltInName keeps a name enough to tell a model by, as a spreadsheet does.
func (s *Service) refuseBuiltInName(ctx context.Context, m *ent.EquipmentModelMutation) error {
	key, _ := m.NameKey()
	taken, err := s.db.EquipmentModel.Query().Where(equipmentmodel.BuiltIn(true), equipmentmodel.NameKey(key)).Exist(ctx)
	if taken {
		return fault.At(fault.Conflict, "name", "NAME_OF_BUILT_IN_MODEL", "is that of a built-in model")
	}
	return err
}

// UpdateEquipmentModel changes one of the caller's own.
func (s *Service) UpdateEquipmentModel(ctx context.Context, id string, input UpdateEquipmentModelInput) (*ent.EquipmentModel, error) {
	return store.Atomic(ctx, s.db, func(ctx context.Context) (*ent.EquipmentModel, error) {
		current, err := s.db.EquipmentModel.Lock(ctx, id)
		if err != nil {
			return nil, err
		}
		update := current.Update()
		if err := cmp.Or(input.applyTo(update.Mutation()), s.refuseBuiltInName(ctx, update.Mutation())); err != nil {
			return nil, err
		}
		updated, err := update.Save(ctx)
		return updated, store.Taken(err, "name", "NAME_IN_CATALOGUE", takenInCatalogue)
	})
}

// SearchEquipment puts the shortest of the names that begin with the text first.
func (s *Service) SearchEquipment(ctx context.Context, text string, first *int) ([]*ent.EquipmentModel, error) {
	size, err := relay.PageSize(first, nil)
	if err := cmp.Or(err, validate.Check(struct {
		Text string `validate:"max=100"`
	}{text})); err != nil {
		return nil, err
	}
	key := nameKey(text)
	return s.db.EquipmentModel.Query().
		Where(equipmentmodel.Or(
			equipmentmodel.HasCategoryWith(equipmentcategory.NameKeyContains(key)),
			relay.Holds("strpos(maker_key || name_key, ?) > 0", key))).
		Order(func(q *sql.Selector) {
			q.OrderExpr(relay.SQL("starts_with(name_key, ?) DESC, length(name_key), name_key, id", key))
		}).
		Limit(size).All(ctx)
}

// Work names only its owner's equipment, since every vendor of a task gets to see it.
const (
	notOwnCategory = "must be a category that is built in, or the work's owner's"
	notOwnModel    = "must be a model that is built in, or the work's owner's"
)

// categoriesOf returns those of the categories that the tenant's work may name.
func (s *Service) categoriesOf(ctx context.Context, tenantID string, ids []string) (map[string]*ent.EquipmentCategory, error) {
	found, err := s.db.EquipmentCategory.Query().
		Where(relay.AnyOf(equipmentcategory.FieldID, ids), equipmentcategory.Or(equipmentcategory.BuiltIn(true), equipmentcategory.TenantID(tenantID))).All(ctx)
	return relay.Index(found, (*ent.EquipmentCategory).NodeID), err
}

func (s *Service) catalogueOf(tenantID string) *ent.EquipmentModelQuery {
	return s.db.EquipmentModel.Query().Where(equipmentmodel.Or(equipmentmodel.BuiltIn(true), equipmentmodel.TenantID(tenantID))).WithCategory()
}

// modelsOf is categoriesOf for models, each with its category.
func (s *Service) modelsOf(ctx context.Context, tenantID string, ids []string) (map[string]*ent.EquipmentModel, error) {
	found, err := s.catalogueOf(tenantID).Where(relay.AnyOf(equipmentmodel.FieldID, ids)).All(ctx)
	return relay.Index(found, (*ent.EquipmentModel).NodeID), err
}
