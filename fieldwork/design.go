package fieldwork

import (
	"cmp"
	"context"
	"fmt"
	"maps"
	"slices"
	"time"

	"github.com/teleops/teleops/ent"
	"github.com/teleops/teleops/ent/designcategory"
	"github.com/teleops/teleops/ent/designmodel"
	"github.com/teleops/teleops/ent/equipmentcategory"
	"github.com/teleops/teleops/ent/equipmentmodel"
	"github.com/teleops/teleops/ent/project"
	"github.com/teleops/teleops/internal/fault"
	"github.com/teleops/teleops/internal/relay"
	"github.com/teleops/teleops/internal/validate"
	"github.com/teleops/teleops/schema/permission"
	"github.com/teleops/teleops/schema/stored"
)

// UpdateDesignInput changes what is given.
type UpdateDesignInput struct {
	ProjectID   string
	CategoryIDs []string            `validate:"max=100,unique"`
	Models      []*DesignModelInput `validate:"max=500,unique=ModelID,dive"`
}

// DesignModelInput is a model in a design.
type DesignModelInput struct {
	ModelID        string
	Specifications []*stored.Specification `validate:"max=50,dive"`
}

// ProjectInput names the project of a step that needs nothing more.
type ProjectInput struct{ ProjectID string }

// DesignValidation is what checking a design showed.
type DesignValidation struct {
	Project *ent.Project
	Causes  []*stored.Cause
}

// Problems returns the causes in English.
func (v *DesignValidation) Problems() []string {
	problems := make([]string, len(v.Causes))
	for i, cause := range v.Causes {
		problems[i] = cause.Message
	}
	return problems
}

func requireDesign(p *ent.Project, allowed ...project.DesignStatus) error {
	if p.Kind != project.KindDISMANTLE {
		return fault.At(fault.Conflict, "projectID", "PROJECT_HAS_NO_DESIGN", "has no design: only a DISMANTLE project does")
	}
	if len(allowed) > 0 && !slices.Contains(allowed, p.DesignStatus) {
		return fault.New(fault.Conflict, "DESIGN_STATUS_WRONG", "the design is {status}, and must be {allowed}", p.DesignStatus, fault.OneOf(allowed)).With("designStatus", p.DesignStatus)
	}
	return nil
}

// UpdateDesign makes a design that changes a draft again, so that nothing stands approved that nobody has seen.
func (s *Service) UpdateDesign(ctx context.Context, input UpdateDesignInput) (*ent.Project, error) {
	return changeProject(ctx, s, input.ProjectID, "updateDesign", permission.ProjectsManage, func(ctx context.Context, p *ent.Project) (*ent.Project, error) {
		if err := validate.Check(input); err != nil {
			return nil, err
		}
		changes, err := input.changes(ctx, p)
		if err != nil || !changes {
			return p, err
		}
		if err := s.chooseCategories(ctx, p, input.CategoryIDs); err != nil {
			return nil, err
		}
		if err := s.chooseModels(ctx, p, input.Models); err != nil {
			return nil, err
		}
		orphan, err := p.QueryInventory().
			Where(relay.Holds("model_id NOT IN (SELECT model_id FROM design_models WHERE project_id = ?)", p.ID)).QueryModel().First(ctx)
		if !ent.IsNotFound(err) {
			return nil, cmp.Or[error](err, fault.New(fault.Conflict, "MODEL_IN_INVENTORY", "{model} is in the inventory, so it must stay in the design", cmp.Or(orphan, &ent.EquipmentModel{}).Name))
		}
		return p.Update().SetDesignStatus(project.DesignStatusDRAFT).ClearDesignApprovedAt().Save(ctx)
	})
}

// changes reports whether the input differs from the project's design. The order of categories and of models means nothing.
func (input UpdateDesignInput) changes(ctx context.Context, p *ent.Project) (bool, error) {
	categoryIDs, err := p.QueryCategories().IDs(ctx)
	if err != nil {
		return false, fmt.Errorf("load the design's categories: %w", err)
	}
	if input.CategoryIDs != nil && !maps.Equal(setOf(input.CategoryIDs), setOf(categoryIDs)) {
		return true, nil
	}
	if input.Models == nil {
		return false, nil
	}
	models, err := p.QueryDesignModels().All(ctx)
	if err != nil {
		return false, fmt.Errorf("load the design's models: %w", err)
	}
	byModel := relay.Index(models, func(m *ent.DesignModel) string { return m.ModelID })
	differs := func(wanted *DesignModelInput) bool {
		present := byModel[wanted.ModelID]
		return present == nil || wanted.Specifications != nil && !sameSpecifications(wanted.Specifications, present.Specifications)
	}
	return len(input.Models) != len(models) || slices.ContainsFunc(input.Models, differs), nil
}

func sameSpecifications(a, b []*stored.Specification) bool {
	asSet := func(all []*stored.Specification) map[stored.Specification]bool {
		set := map[stored.Specification]bool{}
		for _, one := range all {
			set[*one] = true
		}
		return set
	}
	return maps.Equal(asSet(a), asSet(b))
}

func (s *Service) chooseCategories(ctx context.Context, p *ent.Project, wanted []string) error {
	if wanted == nil {
		return nil
	}
	usable, err := s.categoriesOf(ctx, p.TenantID, wanted)
	if at := slices.IndexFunc(wanted, func(id string) bool { return usable[id] == nil }); err != nil || at >= 0 {
		return cmp.Or[error](err, fault.Invalid(fmt.Sprint("categoryIDs.", at), "NOT_OWN_CATEGORY", notOwnCategory))
	}
	_, categoriesErr := s.db.DesignCategory.Delete().Where(designcategory.ProjectID(p.ID)).Exec(ctx)
	_, modelsErr := s.db.DesignModel.Delete().
		Where(designmodel.ProjectID(p.ID), designmodel.Not(designmodel.HasModelWith(relay.AnyOf(equipmentmodel.FieldCategoryID, wanted)))).Exec(ctx)
	if err := cmp.Or(categoriesErr, modelsErr); err != nil {
		return err
	}
	return s.db.DesignCategory.MapCreateBulk(wanted, func(create *ent.DesignCategoryCreate, i int) {
		create.SetTenantID(p.TenantID).SetProjectID(p.ID).SetCategoryID(wanted[i])
	}).Exec(ctx)
}

func (s *Service) chooseModels(ctx context.Context, p *ent.Project, wanted []*DesignModelInput) error {
	if wanted == nil {
		return nil
	}
	modelIDs := relay.Distinct(wanted, func(m *DesignModelInput) string { return m.ModelID })
	usable, modelsErr := s.modelsOf(ctx, p.TenantID, modelIDs)
	categories, categoriesErr := p.QueryCategories().IDs(ctx)
	present, err := p.QueryDesignModels().All(ctx)
	if err := cmp.Or(modelsErr, categoriesErr, err); err != nil {
		return err
	}
	var faults fault.Fields
	for i, id := range modelIDs {
		if path := fmt.Sprintf("models.%d.modelID", i); usable[id] == nil {
			faults.Add(path, "NOT_OWN_MODEL", notOwnModel)
		} else if !slices.Contains(categories, usable[id].CategoryID) {
			faults.Add(path, "CATEGORY_NOT_IN_DESIGN", "is of the category {category}, which is not in the design", usable[id].Edges.Category.Name)
		}
	}
	if err := faults.Err(); err != nil {
		return err
	}
	_, err = s.db.DesignModel.Delete().Where(designmodel.ProjectID(p.ID), designmodel.Not(relay.AnyOf(designmodel.FieldModelID, modelIDs))).Exec(ctx)
	byModel := relay.Index(present, func(m *ent.DesignModel) string { return m.ModelID })
	for _, m := range wanted {
		switch current := byModel[m.ModelID]; {
		case err != nil:
		case current == nil:
			err = s.db.DesignModel.Create().SetTenantID(p.TenantID).SetProjectID(p.ID).SetModelID(m.ModelID).SetSpecifications(orEmpty(m.Specifications)).Exec(ctx)
		case m.Specifications != nil:
			err = current.Update().SetSpecifications(m.Specifications).Exec(ctx)
		}
	}
	return err
}

// ValidateDesign puts a complete draft before its approver.
func (s *Service) ValidateDesign(ctx context.Context, input ProjectInput) (*DesignValidation, error) {
	return changeProject(ctx, s, input.ProjectID, "validateDesign", permission.ProjectsManage, func(ctx context.Context, p *ent.Project) (*DesignValidation, error) {
		problems, err := designProblems(ctx, p)
		if err == nil && problems == nil {
			p, err = p.Update().SetDesignStatus(project.DesignStatusVALIDATED).Save(ctx)
		}
		return &DesignValidation{p, orEmpty(problems)}, err
	})
}

// noLongerValid has every problem in its message, and the first as a parameter that a client can word.
func noLongerValid(problems []*stored.Cause) error {
	refusal := fault.New(fault.Conflict, "DESIGN_NO_LONGER_VALID", "the design is no longer valid: {first}", problems[0].Cause)
	for _, other := range problems[1:] {
		refusal.Message += "; " + other.Message
	}
	return refusal
}

// ApproveDesign checks the design again, since the catalogue may have changed.
func (s *Service) ApproveDesign(ctx context.Context, input ProjectInput) (*ent.Project, error) {
	return changeProject(ctx, s, input.ProjectID, "approveDesign", permission.ProjectsApprove, func(ctx context.Context, p *ent.Project) (*ent.Project, error) {
		problems, err := designProblems(ctx, p)
		if err != nil {
			return nil, err
		}
		if problems != nil {
			return nil, noLongerValid(problems)
		}
		return p.Update().SetDesignStatus(project.DesignStatusAPPROVED).SetDesignApprovedAt(time.Now()).Save(ctx)
	})
}

func designProblems(ctx context.Context, p *ent.Project) (problems []*stored.Cause, err error) {
	note := func(cause fault.Cause) { problems = append(problems, &stored.Cause{Cause: cause}) }
	categories, categoriesErr := p.QueryCategories().Order(equipmentcategory.ByName()).All(ctx)
	models, err := p.QueryDesignModels().WithModel().Order(designmodel.ByID()).All(ctx)
	if err := cmp.Or(categoriesErr, err); err != nil {
		return nil, err
	}
	if len(categories) == 0 {
		note(fault.Because("DESIGN_LACKS_CATEGORY", "no category is chosen"))
	}
	for _, category := range categories {
		own := slices.DeleteFunc(slices.Clone(models), func(m *ent.DesignModel) bool { return m.Edges.Model.CategoryID != category.ID })
		if len(own) == 0 {
			note(fault.Because("DESIGN_LACKS_MODEL", "no model of {category} is chosen", category.Name))
		}
		for _, m := range own {
			stated := slices.Concat(m.Specifications, m.Edges.Model.Specifications)
			for _, required := range category.RequiredSpecifications {
				if !slices.ContainsFunc(stated, func(s *stored.Specification) bool { return nameKey(s.Name) == nameKey(required) }) {
					note(fault.Because("DESIGN_LACKS_SPECIFICATION", "{model} lacks the specification {specification}", m.Edges.Model.Name, required))
				}
			}
		}
	}
	return problems, nil
}
