package app_test

import (
	"testing"

	"github.com/stretchr/testify/require"

	. "github.com/teleops/teleops/app/apptest"
	"github.com/teleops/teleops/internal/fault"
)

// refuseSeats makes createTeam fail after it has written the team.
func refuseSeats(s *Server) {
	s.Exec(`ALTER TABLE team_seats ADD CONSTRAINT secret_name CHECK (false) NOT VALID`)
}

func TestEachRootMutationFieldIsATransactionOfItsOwn(t *testing.T) {
	t.Parallel()
	for name, send := range map[string]func(*Client, string, ...V) *Response{
		"HTTP": (*Client).Do,
		"websocket": func(c *Client, query string, variables ...V) *Response {
			return c.Subscribe(query, variables...).Next()
		},
	} {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			s := Start(t)
			refuseSeats(s)
			send(s.As("vendor"), `mutation($member: ID!) {
				a: createTeam(input: {name: "Kept"}) { id }
				b: createTeam(input: {name: "Undone", memberIDs: [$member]}) { id } }`, V{"member": s.As("vendor").Viewer().MemberID}).
				Fails(fault.Internal)
			require.Equal(t, []string{"Kept"}, Strings(s.As("vendor").Query(`{ teams { nodes { name } } }`).Get("teams.nodes.#.name")))
		})
	}
}

func TestMutationOnAWebsocketIsCommittedWhileTheSocketStaysOpen(t *testing.T) {
	t.Parallel()
	s := Start(t, Options{Connections: 1})
	socket := s.As("vendor").Connect()
	for i, name := range []string{"One", "Two"} {
		socket.Start("m", `mutation($name: String!) { createTeam(input: {name: $name}) { name members { totalCount } } }`, V{"name": name})
		require.Equal(t, name, socket.Receive().Get("payload.data.createTeam.name").Str)
		require.Equal(t, "complete", socket.Receive().Get("type").Str)
		require.EqualValues(t, i+1, s.As("vendor").Query(`{ teams { totalCount } }`).Get("teams.totalCount").Int())
	}
}

func TestUnexpectedErrorGoesToTheLogAndNotToTheCaller(t *testing.T) {
	t.Parallel()
	s := Start(t)
	refuseSeats(s)
	response := s.As("vendor").Mutate("createTeam", V{"name": "Undone", "memberIDs": []string{s.As("vendor").Viewer().MemberID}})
	id := response.Fails(fault.Internal).Get("extensions.details.requestID").Str
	require.Equal(t, response.Header.Get("X-Request-ID"), id)
	require.NotContains(t, response.Body, "secret_name")
	require.Regexp(t, `"level":"ERROR".*secret_name.*"request_id":"`+id+`"`, s.Log())
}

func TestValueThatIsNotOfItsTypeIsNamed(t *testing.T) {
	t.Parallel()
	s := Start(t)
	task := s.SendToCrew(s.As("circle").NewTask(1))
	finding := Finding(task.Items[0], "FOUND")
	s.WritesNothing(func() {
		for path, input := range map[string]V{
			"serialNumber":   With(finding, "serialNumber", "a\x00b"),
			"fix.capturedAt": With(finding, "fix", With(Fix(0, 5), "capturedAt", "2026-01-31 09:30")),
			"fix.latitude":   With(finding, "fix", With(Fix(0, 5), "latitude", "NaN")),
		} {
			s.As("technician").Mutate("verifyEquipment", input).FailsAt(fault.InvalidInput, path)
		}
		s.As("technician").Mutate("verifyEquipment", With(finding, "fix", nil)).Fails(fault.ValidationFailed)
		s.As("circle").Mutate("inviteVendor", With(Offer(s.As("rigger"), ""), "terms", Rupees("1e999999999"))).
			FailsAt(fault.InvalidInput, "terms.rate.amount")
	})
}
