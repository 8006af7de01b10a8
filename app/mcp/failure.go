package mcp

import (
	"fmt"
	"maps"

	sdk "github.com/modelcontextprotocol/go-sdk/mcp"
	"github.com/vektah/gqlparser/v2/gqlerror"

	"github.com/teleops/teleops/internal/fault"
)

// failure has no structured content, which clients would check against the schema of a success.
func (t *compiledTool) failure(refusal *gqlerror.Error) *sdk.CallToolResult {
	code, _ := refusal.Extensions["code"].(fault.Code)
	details, _ := refusal.Extensions["details"].(object)
	told := object{"message": refusal.Message, "nextStep": nextStep(code, details)}
	if t.spends() && (mayHaveRun(code, details) || len(refusal.Path) > 1) { // The fields of its answer are read after the commit.
		told["nextStep"] = "The purchase may have been made. Call again with the same idempotencyKey and arguments, which cannot buy twice."
	}
	maps.Copy(told, refusal.Extensions)
	return &sdk.CallToolResult{IsError: true, Content: asText(told)}
}

func mayHaveRun(code fault.Code, details object) bool {
	return code == fault.Unavailable || code == fault.Internal || details["limit"] == "milliseconds"
}

func nextStep(code fault.Code, details object) string {
	switch {
	case details["sha256Hash"] != nil:
		return "Do not retry. The user needs a key that is not registeredOnly, or an operator must register the tools: teleops operations mcp | teleops operations push -"
	case details["permission"] != nil:
		return fmt.Sprintf("Do not retry. Tell the user that this takes an API key with the %s permission.", details["permission"])
	case details["spendingLimit"] != nil:
		return "Do not split the purchase to get under the limit. Tell the user that someone with a higher one must make it."
	case nextStepByCode[code] != "":
		return nextStepByCode[code]
	}
	return "This is a fault of the server. Tell the user, with any requestID."
}

var nextStepByCode = map[fault.Code]string{
	fault.InvalidInput:      "Correct the arguments, and call again.",
	fault.NotFound:          "It does not exist, or this key may not see it. Get the id from the tool that the argument's description names.",
	fault.Forbidden:         "Do not retry. Tell the user what this key may not do.",
	fault.Conflict:          "The same call will fail again until that changes. Tell the user why.",
	fault.LimitExceeded:     "Ask for less, or tell the user which limit was reached.",
	fault.PaymentRequired:   "Call billing_status to see what is due, and tell the user that a person must pay it in the console.",
	fault.InsufficientFunds: "Tell the user what is required and what is available. A person can top up the wallet in the console.",
	fault.RateLimited:       "Wait for retryAfterSeconds, and call again.",
	fault.Unavailable:       "Call again in a few seconds.",
}
