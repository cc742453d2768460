-- What workers do with jobs.
--
-- A job is in the hands of one release, which its `fingerprint` names. Another release takes it
-- over, and starts it again, only once the first has no worker left. So two cannot take turns at it.

local MOST_RESTARTS = 20

local function ours()
  return active() and field('fingerprint') == caller
end

local function abandoned()
  return redis.call('EXISTS', 'pairwise:release:' .. (field('fingerprint') or '')) == 0
end

local function fail(code, detail)
  finish('failed', 'error', cjson.encode({code = code, detail = detail}))
end

local function restart(shards)
  if redis.call('HINCRBY', job, 'restarts', 1) <= MOST_RESTARTS then return begin(shards) end
  fail('restarted_too_often', 'The job was started again ' .. MOST_RESTARTS
    .. ' times. Give all workers the same release, and submit it again.')
end

local function never_claimed()
  local left = shard_count() - field('claimed')
  local mergeable = left == 0 and redis.call('ZCARD', leases) == 0
  return mergeable and 1 or math.max(left, 0)
end

local function mark_alive(worker, lease)
  redis.call('ZADD', 'pairwise:workers', now, worker)
  redis.call('SET', 'pairwise:release:' .. caller, 1, 'PX', lease)
end

-- How many more turns the job should have on the caller's queue.
function operations.turns_wanted(most)
  if not active() then
    redis.call('HDEL', unfinished, id)
    return 0
  end
  if not ours() then return 0 end
  local lost = redis.call('ZCOUNT', leases, -now, '+inf')
  return math.min(never_claimed() + lost, most) - #waiting_turns()
end

-- Returns whether it took the job.
function operations.take_over(format)
  if not active() or ours() or not abandoned() then return false end
  if tonumber(field('format')) > tonumber(format) then return false end
  restart(shard_count())
  return true
end

function operations.restart(shards)
  if ours() then restart(shards) end
end

-- Several workers may find at once that the count is wrong. Only the first changes it.
function operations.split_anew(shards)
  if ours() and shard_count() ~= tonumber(shards) then restart(shards) end
end

function operations.claim(lease, most_attempts)
  if not ours() then return false end
  local shard = tonumber(redis.call('ZRANGEBYSCORE', leases, -now, '+inf', 'LIMIT', 0, 1)[1])
  if not shard then
    if never_claimed() == 0 then return false end
    shard = redis.call('HINCRBY', job, 'claimed', 1) - 1
  end
  if redis.call('HINCRBY', attempts, shard, 1) > tonumber(most_attempts) then
    local cause = redis.call('HGET', attempts, 'cause:' .. shard) or 'Its process died or hung.'
    fail('shard_failed', 'Step ' .. (shard + 1) .. ' of ' .. (shard_count() + 1) .. ' failed '
      .. most_attempts .. ' times. ' .. cause)
    return false
  end
  redis.call('ZADD', leases, -(now + lease), shard)
  redis.call('HSETNX', job, 'started_at', now)
  redis.call('HSET', job, 'status', 'running', 'active_at', now)
  return {shard, shard_count(), field('parameters')}
end

function operations.renew(shard, worker, lease)
  if not ours() then return 0 end
  redis.call('DEL', 'pairwise:probe') -- A shard that has begun may end, even in a full Redis.
  mark_alive(worker, lease)
  redis.call('ZADD', leases, 'XX', -(now + lease), shard)
  redis.call('HSET', job, 'active_at', now)
  return 1
end

function operations.release(shard, cause)
  if not ours() then return end
  redis.call('ZADD', leases, 'XX', -1, shard)
  redis.call('HSET', attempts, 'cause:' .. shard, cause)
end

-- Returns whether only the merge is left. A shard that was thought lost may be completed twice;
-- both outcomes are the same.
function operations.complete(shard, outcome)
  if not ours() then return end
  if tonumber(shard) == shard_count() then return finish('finished', 'result', outcome) end
  redis.call('ZREM', leases, shard)
  redis.call('HSET', outcomes, shard, caller .. outcome)
  return tonumber(field('claimed')) == shard_count() and never_claimed() == 1
end

-- Returns the jobs to sweep: none if a worker of this release has swept within the last second.
function operations.check_in(worker, lease, patience)
  redis.call('ZREMRANGEBYSCORE', 'pairwise:workers', 0, now - patience)
  mark_alive(worker, lease)
  if not redis.call('SET', 'pairwise:swept:' .. caller, 1, 'NX', 'PX', 1000) then return {} end
  forget_expired()
  return redis.call('HKEYS', unfinished)
end

return operations[ARGV[1]](unpack(ARGV, 4))
