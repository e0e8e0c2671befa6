(** [to-basic] is sound: the code of a term is decoded for free, and then takes the term's steps. *)
From Surely Require Import Prelude Semantics.Bounds Semantics.TermsOver Rules.ToBasic.Check.
From Surely Require Import Semantics.Deadlines.

(** * Free steps with one branch *)
Section Silent.
Variable R : system.

Inductive silent : term -> term -> Prop :=
| silent_refl t : silent t t
| silent_step t i u v : move R t i [(1, u)] -> is_free (rule_at R i) = true -> silent u v -> silent t v.

Lemma silent_trans t u v : silent t u -> silent u v -> silent t v.
Proof using. induction 1; eauto using silent. Qed.

Lemma silent_arguments {A} f (before after : A -> term) l :
  (forall a, In a l -> silent (before a) (after a)) ->
  forall ls, silent (Fun f (ls ++ map before l)) (Fun f (ls ++ map after l)).
Proof using.
  induction l as [|a l IH]; simpl; intros H ls; [constructor |].
  apply silent_trans with (Fun f (ls ++ after a :: map before l)).
  - induction (H a (or_introl eq_refl)) as [| t i u v Hm Hfree _ IHs]; [constructor |].
    exact (silent_step _ i _ _ (move_below R f ls t _ i _ Hm) Hfree IHs).
  - specialize (IH (fun b Hb => H b (or_intror Hb)) (ls ++ [after a])). now rewrite <- !app_assoc in IH.
Qed.

Lemma silent_keeps t u : wf_system R -> silent t u -> exists m, forall n,
  worst_cost R unit_price n u <= worst_cost R unit_price (m + n) t /\
  forall D, in_time R D n u <= in_time R (fun i => m + D i)%nat n t.
Proof using.
  intros Hwf. induction 1 as [t | t i u v Hm Hfree _ [m IH]].
  - exists O. split; intros; apply Qle_refl.
  - exists (S m). intros n. destruct (IH n) as [Hcost Htime]. split.
    + eapply Qle_trans; [| exact (worst_cost_move R Hwf unit_price (m + n) t i _ Hm)].
      unfold unit_price at 2, expect. rewrite Hfree. simpl. lra.
    + intros D. destruct n as [|n]; [easy |]. apply (Qle_trans _ _ _ (Htime D)).
      eapply Qle_trans; [| now apply (in_time_move R Hwf _ n t i [(1, u)])].
      unfold expect. cbn [fst snd sum]. rewrite Qmult_1_l, Qplus_0_r.
      apply in_time_relaxed; auto. intros j. unfold later, counts. rewrite Hfree. simpl. lia.
Qed.
End Silent.

Lemma index_of_nth x l : In x l -> nth_error l (index_of x l) = Some x.
Proof.
  induction l as [|y l IH]; simpl; [easy |]. destruct (Nat.eqb_spec y x) as [-> |]; simpl; tauto.
Qed.

Lemma map_nth_seq {A} (l : list A) a : map (fun i => nth i l a) (seq 0 (length l)) = l.
Proof.
  induction l as [|x l IH]; [reflexivity |]. cbn [length seq map].
  rewrite <- seq_shift, map_map. simpl. now rewrite IH.
Qed.

Section Sound.
Variables (st : state) (fresh : list string).
Hypothesis Hst : wf_state st.
Notation st' := (with_decoder st fresh).

(** * The new system *)

Lemma old_arity f k : nth_error (arities st) f = Some k -> nth_error (arities st') f = Some k.
Proof using. intros H. simpl. rewrite nth_error_app1; [assumption | apply nth_error_Some; congruence]. Qed.

Lemma new_arity i : nth_error (arities st') (decoder st + i) = nth_error (new_arities st) i.
Proof using. unfold decoder. cbn [arities sys with_decoder]. rewrite nth_error_app2 by lia. f_equal. lia. Qed.

Lemma code_arity f k : nth_error (arities st) f = Some k -> nth_error (arities st') (code st f) = Some k.
Proof using.
  intros H. unfold code. destruct (mem f (callable st)) eqn:E; [| now apply old_arity].
  rewrite new_arity, <- (nth_error_nth _ _ O H). simpl.
  apply (map_nth_error (fun g => nth g (arities st) O)), index_of_nth, filter_In.
  split; [| assumption]. apply in_seq. split; [lia | apply nth_error_Some; congruence].
Qed.

Lemma code_constructor f : (f < decoder st)%nat -> mem (code st f) (callable st') = false.
Proof using Hst.
  intros Hf. apply not_true_iff_false. rewrite mem_in. unfold code.
  destruct (mem f (callable st)) eqn:E; intros [H | H]; try lia.
  - apply (callable_declared st Hst) in H. unfold decoder in H. lia.
  - apply mem_in in H. congruence.
Qed.

Lemma wf_decode t : wf_term st' t -> wf_term st' (decode st t).
Proof using.
  intros H. apply wf_fun. split; [| now intros u [<- | []]].
  now rewrite <- (Nat.add_0_r (decoder st)), new_arity.
Qed.

Lemma in_new_rules r : In r (rules st') ->
  In r (rules st) \/ exists f k, nth_error (arities st) f = Some k /\ r = decoding_rule st f k.
Proof using. intros [H | ([f k] & <- & H%in_enumerate)%in_map_iff]%in_app_or; eauto. Qed.

Lemma decoding_rule_wf f k : nth_error (arities st) f = Some k -> wf_rule st' (decoding_rule st f k).
Proof using.
  intros Hf. split; [| split; [easy | split; [easy | split; [easy |]]]].
  - apply wf_decode, wf_fun. rewrite map_length, seq_length. split; [now apply code_arity |].
    intros t (x & <- & _)%in_map_iff. apply wf_variable.
  - intros p t [[= <- <-] | []]. split; [easy | split].
    + apply wf_fun. rewrite map_length, seq_length. split; [now apply old_arity |].
      intros t (x & <- & _)%in_map_iff. apply wf_decode, wf_variable.
    + intros x. rewrite <- !in_variables. simpl. now rewrite app_nil_r, !flat_map_concat_map, !map_map.
Qed.

Lemma with_decoder_wf : wf_state st'.
Proof using Hst.
  assert (Hold : forall t, wf_term st t -> wf_term st' t) by (intros t H f ts Hf; auto using old_arity).
  split.
  - intros r [Hr | (f & k & Hf & ->)]%in_new_rules; [| now apply decoding_rule_wf].
    destruct (wf_rules st Hst r Hr) as (Hlhs & Hvar & Hcost & Hsum & H).
    repeat (split; [solve [auto] |]). intros p t (Hp & Ht & Hx)%H. auto.
  - intros r [Hr%(lhs_is_call st Hst) | (f & k & _ & ->)]%in_new_rules.
    + destruct (lhs r); [easy |]. simpl in *. rewrite Hr. apply orb_true_r.
    + simpl. now rewrite Nat.eqb_refl.
  - simpl. rewrite app_length. unfold decoder. intros f [<- | H%(callable_declared st Hst)]; simpl; lia.
Qed.

(** * Decoding *)

Fixpoint encode (t : term) : term :=
  match t with Var x => Var x | Fun f ts => Fun (code st f) (map encode ts) end.
Definition decoded : term -> term := subst (fun x => decode st (Var x)).

Lemma encode_size t : size (encode t) = size t.
Proof using.
  induction t as [x | f ts IH] using term_induction; [reflexivity |].
  cbn [encode]. rewrite !size_fun, map_map. do 2 f_equal. now apply map_ext_in.
Qed.

Lemma encode_constructor t : wf_term st t -> constructor_over st' (encode t).
Proof using Hst.
  induction t as [x | f ts IH] using term_induction; intros Ht; [now split; [apply wf_variable |] |].
  pose proof (wf_root _ _ _ Ht) as Hroot. apply wf_fun in Ht as [Hf Hts]. split.
  - apply wf_fun. rewrite map_length. split; [now apply code_arity |].
    intros u (t & <- & Ht)%in_map_iff. apply IH; auto.
  - apply no_call_fun. split; [now apply code_constructor |].
    intros u (t & <- & Ht)%in_map_iff. apply IH; auto.
Qed.

Lemma code_starts t : wf_term st t -> start st' (decode st (encode t)).
Proof using Hst.
  intros [Hwf Hcall]%encode_constructor. split; [now apply wf_decode |].
  unfold is_start, is_basic. cbn [decode arguments existsb]. rewrite Hcall. simpl. now rewrite Nat.eqb_refl.
Qed.

Lemma decoding_is_silent t : wf_term st t -> silent st' (decode st (encode t)) (decoded t).
Proof using Hst.
  induction t as [x | f ts IH] using term_induction; intros Ht; [constructor |].
  pose proof (no_call_normal _ _ with_decoder_wf (proj2 (encode_constructor _ Ht))) as Hnormal.
  apply wf_fun in Ht as [Hf Hts]. set (s := fun x => encode (nth x ts (Var 0))).
  assert (Hr : nth_error (rules st') (length (rules st) + f) = Some (decoding_rule st f (length ts))).
  { simpl. rewrite nth_error_app2, (Nat.add_comm _ f), Nat.add_sub by lia.
    now rewrite nth_error_map_indexed, Hf. }
  assert (Hmap : forall g : term -> term,
    map g ts = map (fun x => g (nth x ts (Var 0))) (seq 0 (length ts))).
  { intros g. now rewrite <- (map_map (fun x => nth x ts (Var 0)) g), map_nth_seq. }
  apply silent_step with (length (rules st) + f)%nat (Fun f (map (fun t => decode st (encode t)) ts)).
  - replace [_] with (map_dist (subst s) (branches (decoding_rule st f (length ts))))
      by (simpl; now rewrite map_map, Hmap).
    apply move_root; [assumption | simpl; now rewrite map_map, Hmap |].
    intros _. unfold is_anf. cbn [decode arguments forallb]. now rewrite Hnormal.
  - now rewrite (rule_at_nth _ _ _ Hr).
  - apply (silent_arguments st' f _ decoded ts) with (ls := []). auto.
Qed.

(** * The steps of a decoded term *)

Fixpoint undecorated (t : term) : term :=
  match t with
  | Var x => Var x
  | Fun f ts => if f =? decoder st then hd t ts else Fun f (map undecorated ts)
  end.

Lemma undecorated_subst s t :
  wf_term st t -> undecorated (subst s t) = subst (fun x => undecorated (s x)) t.
Proof using.
  induction t as [x | f ts IH] using term_induction; intros Ht; [reflexivity |]. simpl.
  rewrite (proj2 (Nat.eqb_neq f _)) by (apply Nat.lt_neq, (wf_root _ _ _ Ht)).
  f_equal. rewrite map_map. apply map_ext_in. eauto using wf_argument.
Qed.

Lemma undecorated_decoded t : wf_term st t -> undecorated (decoded t) = t.
Proof using.
  intros Ht. unfold decoded. rewrite undecorated_subst by assumption. simpl.
  rewrite Nat.eqb_refl. apply subst_var.
Qed.

Lemma decoded_normal t : wf_term st t -> is_normal st t = true -> is_normal st' (decoded t) = true.
Proof using Hst.
  intros Ht. rewrite !is_normal_iff.
  intros Hnormal u [(f & ts & Hin & ->) | (x & _ & Hu)]%in_subterms_subst
    (r & s & [Hr | (g & k & _ & ->)]%in_new_rules & E).
  - apply (Hnormal _ Hin). exists r, (fun x => undecorated (s x)). split; [assumption |].
    rewrite <- undecorated_subst, <- E by apply (wf_rules st Hst r Hr).
    symmetry. apply undecorated_decoded. eauto using wf_part.
  - injection E as -> _. apply (wf_part _ _ _ Ht), wf_root in Hin. unfold decoder in Hin. lia.
  - apply (lhs_is_call st Hst) in Hr. destruct (lhs r) as [| f ts]; [easy |].
    apply mem_in, (callable_declared st Hst) in Hr. subst u.
    destruct Hu as [[= <- _] | [[=] | []]]. unfold decoder in Hr. lia.
  - subst u. now destruct Hu as [[=] | [[=] | []]].
Qed.

Lemma old_rule i r : nth_error (rules st) i = Some r -> nth_error (rules st') i = Some r.
Proof using. intros H. simpl. rewrite nth_error_app1; [assumption | apply nth_error_Some; congruence]. Qed.

Lemma decoded_move t i d : move st t i d -> wf_term st t -> move st' (decoded t) i (map_dist decoded d).
Proof using Hst.
  assert (Hswap : forall (g h g' h' : term -> term) e, (forall u, g (h u) = g' (h' u)) ->
    map_dist g (map_dist h e) = map_dist g' (map_dist h' e)).
  { intros g h g' h' e H. unfold map_dist. rewrite !map_map. apply map_ext. intros [p u]. now rewrite H. }
  induction 1 as [i r s t Hr E Hanf | f ls t rs i d _ IH]; intros Ht.
  - replace (map_dist decoded _) with (map_dist (subst (fun x => decoded (s x))) (branches r)).
    2: { unfold map_dist, decoded. rewrite map_map. apply map_ext. intros [p u]. now rewrite subst_subst. }
    apply move_root; [now apply old_rule | rewrite E; apply subst_subst |].
    intros H%Hanf. unfold is_anf in *. rewrite forallb_forall in *. destruct t as [x | f ts].
    + intros u [<- | []]. apply variable_normal, with_decoder_wf.
    + intros u (t & <- & Hin)%in_map_iff. apply decoded_normal; eauto using wf_argument.
  - rewrite (Hswap _ _ (fun u => Fun f (map decoded ls ++ u :: map decoded rs)) decoded)
      by (intros u; unfold decoded; simpl; now rewrite map_app).
    unfold decoded at 1. simpl. rewrite map_app. apply move_below, IH. eauto using wf_argument, in_elt.
Qed.

Lemma decoded_keeps n : forall t, wf_term st t ->
  worst_cost st unit_price n t <= worst_cost st' unit_price n (decoded t) /\
  forall D, in_time st D n t <= in_time st' D n (decoded t).
Proof using Hst.
  pose proof (wf_rules st Hst) as Hwf. pose proof (wf_rules st' with_decoder_wf) as Hwf'.
  assert (Hrule : forall t i d, move st t i d -> rule_at st' i = rule_at st i).
  { intros t i d Hm. eapply rule_at_nth, old_rule, move_rule, Hm. }
  induction n as [|n IH]; intros t Ht; (split; [| intros D; cbn [in_time]; destruct (D O =? O)]);
    try apply Qle_refl; (apply best_move_le; [apply maximum_nonneg |]); intros i d Hm;
    (eapply Qle_trans; [| exact (le_best_move st' Hwf' _ _ _ _ (decoded_move t i d Hm Ht))]);
    cbn [fst snd]; rewrite expect_map, (Hrule t i d Hm); [apply Qplus_le_r |];
    (apply expect_le; [eauto using move_dist |]); intros p u Hu; apply IH; eauto using move_keeps_wf.
Qed.

Lemma code_keeps t : wf_term st t -> exists m, forall n,
  worst_cost st unit_price n t <= worst_cost st' unit_price (m + n) (decode st (encode t)) /\
  forall D, in_time st D n t <= in_time st' (fun i => m + D i)%nat n (decode st (encode t)).
Proof using Hst.
  intros Ht.
  destruct (silent_keeps st' _ _ (wf_rules _ with_decoder_wf) (decoding_is_silent t Ht)) as [m Hm].
  exists m. intros n. destruct (decoded_keeps n t Ht) as [Hcost Htime], (Hm n) as [Hcost' Htime'].
  eauto using Qle_trans.
Qed.

Lemma to_basic_cost C : cost_goal st' C -> cost_goal st C.
Proof using Hst.
  intros H. apply (bounded_transfer _ _ C 1 _ _ H). intros t [Ht _].
  exists (decode st (encode t)). split; [now apply code_starts | split].
  - unfold decode. rewrite size_fun. simpl. rewrite encode_size. lia.
  - intros n. destruct (code_keeps t Ht) as [m Hm]. exists (m + n)%nat. apply Hm.
Qed.

Lemma to_basic_ast : ast_goal st' -> ast_goal st.
Proof using Hst.
  intros H t [Ht _] D eps HD Heps. destruct (code_keeps t Ht) as [m Hm].
  destruct (H _ (code_starts t Ht) (fun i => m + D i)%nat eps) as [n Hn];
    [intros i j Hle%HD; lia | assumption |].
  exists n. eapply Qle_trans; [apply Hm | exact Hn].
Qed.
End Sound.

Theorem to_basic_sound st q fresh st' b :
  check_to_basic st q fresh = Ok (st', b) -> sound_step st q st' q b.
Proof.
  unfold check_to_basic. intros H Hst. required H as _. required H as _. passed H as u _.
  injection H as <- <-. split; [now apply with_decoder_wf |]. intros C _.
  destruct q; [now apply to_basic_cost | now apply to_basic_ast..].
Qed.
