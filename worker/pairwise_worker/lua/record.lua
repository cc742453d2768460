-- The files of this folder, joined, are one script. Every change to a job is one call of it, so a
-- crash can never leave half of one.
-- ARGV: the operation, the caller's fingerprint, the job's id, then the operation's own arguments.
--
-- pairwise:job:ID           hash: the record
-- pairwise:job:ID:outcomes  hash: shard -> the fingerprint of what made it, then its outcome
-- pairwise:job:ID:leases    sorted set: shard -> minus the time when it counts as lost
-- pairwise:job:ID:attempts  hash: shard -> times claimed
--
-- Shards are numbered from 0. The merge is one more, claimable when all the others are in.
--
-- Workers of release 0.1 know no fingerprints, and may run beside these. They go by the fields
-- `shards` and `next`, and by leases above 0, so those are set to show them nothing to do. The live
-- counts are `split` and `claimed`.
--
-- A full Redis lets a script through if its first write is a deletion. So whatever frees memory, or
-- stores what was already allowed for, begins with one.

local caller, id = ARGV[2], ARGV[3]
local job = 'pairwise:job:' .. id
local outcomes, leases, attempts = job .. ':outcomes', job .. ':leases', job .. ':attempts'
local unfinished = 'pairwise:unfinished'
local clock = redis.call('TIME')
local now = clock[1] * 1000 + math.floor(clock[2] / 1000)
local operations = {}

local function field(name)
  return redis.call('HGET', job, name)
end

local function is_active(status)
  return status == 'queued' or status == 'running'
end

local function active()
  return is_active(field('status'))
end

local function shard_count()
  return tonumber(field('split') or field('shards'))
end

-- The turns of this job that wait on the queue of the release that has it.
local function waiting_turns()
  local fingerprint, turns = field('fingerprint'), {}
  local queue = 'rq:queue:pairwise' .. (fingerprint and '-' .. fingerprint or '')
  for _, turn in ipairs(redis.call('LRANGE', queue, 0, -1)) do
    if string.sub(turn, 1, #id) == id then table.insert(turns, turn) end
  end
  return turns, queue
end

local function drop_work()
  redis.call('DEL', outcomes, leases, attempts)
  local turns, queue = waiting_turns()
  for _, turn in ipairs(turns) do
    redis.call('LREM', queue, 0, turn)
    redis.call('DEL', 'rq:job:' .. turn)
  end
end
