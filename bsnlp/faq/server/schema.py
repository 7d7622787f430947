"""The JSON that the routes take and give, and its limits."""

from typing import Annotated, Literal

from pydantic import AliasChoices, BaseModel, Field

MAX_BODY_BYTES = 16_384  # room for the longest query with every character escaped
MAX_QUERY_CHARACTERS = 1000
MAX_K = 50

QueryText = Annotated[str, Field(max_length=MAX_QUERY_CHARACTERS, description="The user's question.")]
Count = Annotated[int, Field(ge=1, le=MAX_K, description="The most results to return.")]
Explain = Annotated[bool, Field(description="Add the matching words to each result.")]


class SearchRequest(BaseModel):
    query: QueryText = Field(validation_alias=AliasChoices("query", "q"))
    k: Count = 5
    explain: Explain = False


class Match(BaseModel):
    query_word: str
    text: str
    field: Literal["question", "answer", "category"]
    start: int = Field(description="In Unicode code points, as is end.")
    end: int
    similarity: float


class Result(BaseModel):
    id: int | str
    question: str
    answer: str
    category: str | None
    score: float
    matches: list[Match] = Field(default=[], description="Only with explain.")


class SearchResponse(BaseModel):
    query: str
    answered: bool = Field(description="False, with no results, when nothing in the FAQ fits.")
    results: list[Result]


class Health(BaseModel):
    status: Literal["ok", "stale"] = Field(description="stale: a reload failed and the old index is serving.")
    error: str | None
    entries: int
    lang: str
    loaded_at: str


class Problem(BaseModel):
    detail: str
