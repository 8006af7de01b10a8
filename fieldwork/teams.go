package fieldwork

import (
	"context"

	"github.com/teleops/teleops/ent"
	"github.com/teleops/teleops/ent/member"
	"github.com/teleops/teleops/ent/teamseat"
	"github.com/teleops/teleops/internal/fault"
	"github.com/teleops/teleops/internal/relay"
	"github.com/teleops/teleops/internal/validate"
	"github.com/teleops/teleops/internal/viewer"
	"github.com/teleops/teleops/schema/permission"
	"github.com/teleops/teleops/store"
)

// CreateTeamInput is a new team.
type CreateTeamInput struct {
	Name      string   `validate:"line,max=100"`
	MemberIDs []string `validate:"max=200,unique"`
}

// UpdateTeamInput changes what is given. MemberIDs replaces the members.
type UpdateTeamInput struct {
	Name      *string  `validate:"omitnil,line,max=100"`
	MemberIDs []string `validate:"max=200,unique"`
}

// CreateTeam adds a team to the caller's tenant.
func (s *Service) CreateTeam(ctx context.Context, input CreateTeamInput) (*ent.Team, error) {
	v, err := viewer.Require(ctx, permission.TeamsManage)
	if err != nil {
		return nil, err
	}
	validate.Trim(&input.Name)
	if faults := validate.Struct(input); faults != nil {
		return nil, faults.Err()
	}
	return store.Atomic(ctx, s.db, func(ctx context.Context) (*ent.Team, error) {
		team, err := explainTakenName(s.db.Team.Create().SetTenantID(v.TenantID).SetName(input.Name).Save(ctx))
		if err != nil {
			return nil, err
		}
		return team, s.seat(ctx, team, input.MemberIDs)
	})
}

// UpdateTeam renames a team, or replaces its members.
func (s *Service) UpdateTeam(ctx context.Context, id string, input UpdateTeamInput) (*ent.Team, error) {
	return store.Atomic(ctx, s.db, func(ctx context.Context) (*ent.Team, error) {
		team, err := s.db.Team.Lock(ctx, id)
		if err != nil {
			return nil, err
		}
		validate.Trim(input.Name)
		if faults := validate.Struct(input); faults != nil {
			return nil, faults.Err()
		}
		if input.MemberIDs != nil {
			if _, err := s.db.TeamSeat.Delete().Where(teamseat.TeamID(id)).Exec(ctx); err != nil {
				return nil, err
			}
			if err := s.seat(ctx, team, input.MemberIDs); err != nil {
				return nil, err
			}
		}
		return explainTakenName(team.Update().SetNillableName(input.Name).Save(ctx))
	})
}

func (s *Service) seat(ctx context.Context, team *ent.Team, memberIDs []string) error {
	if len(memberIDs) == 0 {
		return nil
	}
	found, err := s.db.Member.Query().Where(member.TenantID(team.TenantID), relay.AnyOf(member.FieldID, memberIDs)).Count(ctx)
	if err != nil {
		return err
	}
	if found != len(memberIDs) {
		return fault.At(fault.NotFound, "memberIDs", "NOT_OWN_MEMBER", "must all be members of your tenant")
	}
	return s.db.TeamSeat.MapCreateBulk(memberIDs, func(seat *ent.TeamSeatCreate, i int) {
		seat.SetTenantID(team.TenantID).SetTeamID(team.ID).SetMemberID(memberIDs[i])
	}).Exec(ctx)
}

func explainTakenName(saved *ent.Team, err error) (*ent.Team, error) {
	return saved, store.Taken(err, "name", "TEAM_NAME_TAKEN", "is the name of another of your teams")
}
